// Finished runs, kept in the browser's storage as links with their coefficients.

import { FitResult } from '../viewer.ts';

const KEY = 'dpd-playground.runs';
const VERSION = 1;
const KEPT = 12;

export interface RecentRun {
  /** Milliseconds since 1970. */
  time: number;
  /** The capture's name, which a link leaves out. */
  name: string;
  /** The settings in the address when it ran. */
  query: string;
  /** What follows the `#` of its link. */
  link: string;
}

function isRun(value: unknown): value is RecentRun {
  const { time, name, query, link } = (value ?? {}) as Record<string, unknown>;
  return typeof time === 'number' && [name, query, link].every((text) => typeof text === 'string');
}

function linkOf(shown: FitResult): string {
  try {
    return shown.link('', true).url.slice(1);
  } catch {
    // A huge model does not fit, but its result is still worth keeping.
    return shown.link('', false).url.slice(1);
  }
}

export class RecentRuns {
  /** Newest first. */
  runs: RecentRun[] = [];
  /** False once storage has refused; the list then lasts until the page closes. */
  stored = true;

  constructor() {
    this.read();
  }

  add(shown: FitResult, query: string): void {
    // Another tab may have added its own.
    if (this.stored) this.read();
    const run = { time: Date.now(), name: shown.name, query, link: linkOf(shown) };
    this.runs = [run, ...this.runs].slice(0, KEPT);
    if (!this.stored) return;
    try {
      localStorage.setItem(KEY, JSON.stringify({ version: VERSION, runs: this.runs }));
    } catch {
      this.stored = false;
    }
  }

  clear(): void {
    this.runs = [];
    try {
      localStorage.removeItem(KEY);
    } catch {
      this.stored = false;
    }
  }

  private read(): void {
    try {
      const text = localStorage.getItem(KEY) ?? '{}';
      const { version = VERSION, runs } = JSON.parse(text) as { version?: unknown; runs?: unknown };
      // What a newer page stored is neither read nor overwritten.
      this.stored = version === VERSION;
      this.runs = this.stored && Array.isArray(runs) ? runs.filter(isRun) : [];
    } catch (error) {
      // Damaged text may be replaced; denied storage cannot.
      this.stored = error instanceof SyntaxError;
    }
  }
}

/** `undefined` for a run whose stored link is damaged. */
export function resultOf(run: RecentRun): FitResult | undefined {
  try {
    return FitResult.fromLink(run.link).named(run.name);
  } catch {
    return undefined;
  }
}
