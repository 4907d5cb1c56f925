// A browser's tab, as far as the actions can tell: a history, storage, and workers that can die.

import { vi } from 'vitest';
import { followHistory, type Arrive } from '../../www/src/app/history.ts';
import { Live } from '../../www/src/app/live.ts';
import type { Platform } from '../../www/src/app/platform.ts';
import { App } from '../../www/src/app/state.ts';
import { keepUp } from '../../www/src/app/upkeep.ts';
import { FakeEngine } from './engine.ts';

const TICK_MS = 20;

export class Tab {
  app!: App;
  live!: Live;
  engines: FakeEngine[] = [];
  readonly entries: { fragment: string; state: unknown }[];
  at = 0;
  /** As Safari does, after many writes. */
  refusesHistory = false;
  private arrive!: Arrive;

  constructor(
    fragment = '',
    readonly storage = new Map<string, string>(),
  ) {
    vi.clearAllTimers();
    this.entries = [{ fragment, state: null }];
    this.reload();
  }

  get address(): string {
    return this.entries[this.at].fragment;
  }

  reload(): void {
    vi.clearAllTimers();
    this.engines = [];
    const isOpen = () => this.app === app;
    const platform: Platform = {
      spawn: async (receive) => this.engines[this.engines.push(new FakeEngine(receive)) - 1],
      loadReaders: async () => ({}),
      fetchFile: async (path) => new File([], path),
      storage: () => ({
        getItem: (key) => this.storage.get(key) ?? null,
        setItem: (key, text) => void (isOpen() && this.storage.set(key, text)),
        removeItem: (key) => void this.storage.delete(key),
      }),
      writeHistory: (how, fragment, state) =>
        isOpen() && this.write(how, fragment, structuredClone(state)),
    };
    const app: App = (this.app = new App(platform));
    this.live = new Live(app);
    this.arrive = followHistory(app, this.address, this.entries[this.at].state, true);
    keepUp(app);
  }

  /** Back or Forward. */
  go(by: number): void {
    if (!this.entries[this.at + by]) return;
    this.at += by;
    this.arrive(this.address, this.entries[this.at].state);
  }

  /** Types an address, or follows a link. */
  visit(fragment: string): void {
    this.write('push', fragment, null);
    this.arrive(fragment, null);
  }

  async wait(milliseconds: number): Promise<void> {
    for (let waited = 0; ; waited += TICK_MS) {
      // Lets every promise that can settle do so.
      await new Promise(setImmediate);
      if (waited >= milliseconds) return;
      vi.advanceTimersByTime(TICK_MS);
    }
  }

  get isQuiet(): boolean {
    const { isBusy, opening, isSliding } = this.app;
    return !isBusy.value && !opening.value && !isSliding.value;
  }

  /** Waits until nothing runs, or else until `promise` has settled too. It throws if that never comes. */
  async settle<Value>(promise?: Promise<Value>): Promise<Value | undefined> {
    let isPending = promise !== undefined;
    promise?.catch(() => undefined).then(() => (isPending = false));
    await this.wait(0);
    for (let ticks = 0; isPending || !this.isQuiet; ticks++) {
      if (ticks > 500) throw new Error('The page never came to rest.');
      vi.advanceTimersByTime(TICK_MS);
      await this.wait(0);
    }
    return promise;
  }

  private write(how: 'push' | 'replace', fragment: string, state: unknown): void {
    if (this.refusesHistory) throw new Error('The history is written too often.');
    if (how === 'push') this.entries.length = ++this.at;
    this.entries[this.at] = { fragment, state };
  }
}
