// What the user has chosen of the page itself, kept in the browser's storage.

import { signal } from '@preact/signals';
import type { Theme } from '../viewer.ts';
import type { Platform } from './platform.ts';

const KEY = 'dpd-playground.preferences';
const VERSION = 1;

export const WORD_LENGTHS = [16, 15, 14, 13, 12, 11, 10, 9, 8];

interface Chosen {
  /** The system's, if absent. */
  theme?: Theme;
  /** Deploy's word length. */
  bits?: number;
}

export class Preferences {
  readonly chosen = signal<Chosen>({});
  private isNewer = false;

  constructor(private readonly storage: Platform['storage']) {
    try {
      const stored = JSON.parse(storage().getItem(KEY) ?? '{}') as Record<string, unknown>;
      // What a newer page stored is neither read nor overwritten.
      this.isNewer = (stored.version ?? VERSION) !== VERSION;
      if (this.isNewer) return;
      const theme = (['light', 'dark'] as const).find((own) => own === stored.theme);
      this.chosen.value = { theme, bits: WORD_LENGTHS.find((own) => own === stored.bits) };
    } catch {
      // With storage denied or damaged, the defaults hold.
    }
  }

  choose(change: Chosen): void {
    this.chosen.value = { ...this.chosen.value, ...change };
    const text = JSON.stringify({ version: VERSION, ...this.chosen.value });
    try {
      if (!this.isNewer) this.storage().setItem(KEY, text);
    } catch {
      // The choice then lasts until the page closes.
    }
  }
}
