// Finished runs, kept in the browser's storage. A fit is stored as its link, and so holds no samples.

import { signal } from '@preact/signals';
import { FitResult, StudyResult } from '../viewer.ts';
import type { Platform } from './platform.ts';
import { restored, type Result } from './result.ts';
import { queryOf } from './source.ts';

const KEY = 'dpd-playground.runs';
/** Version 1 had neither studies nor earlier rounds, and so is read as it stands. */
const VERSIONS: unknown[] = [1, 2];
const MOST_RUNS = 12;
/** A run has a record for each point that was taken in Deploy, for Back to find. */
const MOST_RECORDS = 36;

export interface RunRecord {
  /** Milliseconds since 1970. */
  time: number;
  /** The capture's name, which a link leaves out. */
  name: string;
  /** The settings in the address when it ran. */
  query: string;
  /** What follows the `#` of a fit's link. */
  link?: string;
  /** The JSON of a race or a study, since a link would lose its landscape. */
  study?: string;
  /** In a later round, the model file of the round before. */
  previous?: string;
}

function isRecord(value: unknown): value is RunRecord {
  const {
    time,
    name,
    query,
    link,
    study,
    previous = '',
  } = (value ?? {}) as Record<string, unknown>;
  return (
    typeof time === 'number' &&
    [name, query, link ?? study, previous].every((text) => typeof text === 'string')
  );
}

function linkOf(fit: FitResult, hasCoefficients = true): string | undefined {
  try {
    return fit.link('', hasCoefficients).url.slice(1);
  } catch {
    // A huge model does not fit, but its result is still worth keeping.
    return hasCoefficients ? linkOf(fit, false) : undefined;
  }
}

/** `undefined` for a record that is damaged. */
export function resultOf({
  time,
  name,
  query,
  link = '',
  study,
  previous,
}: RunRecord): Result | undefined {
  try {
    const value =
      study === undefined ? FitResult.fromLink(link).named(name) : StudyResult.fromJson(study);
    return { ...restored(value, query, 'recent', previous), time };
  } catch {
    return undefined;
  }
}

export class RecentRuns {
  /** Newest first. */
  readonly records = signal<RunRecord[]>([]);
  /** False once storage has refused; the list then lasts until the page closes. */
  readonly isStored = signal(true);

  constructor(private readonly storage: Platform['storage']) {
    this.read();
  }

  add(result: Result): void {
    // Another tab may have added its own.
    if (this.isStored.value) this.read();
    const { value, time, source } = result;
    const content = value instanceof FitResult ? { link: linkOf(value) } : { study: value.json() };
    const record = {
      time,
      name: value.name,
      query: queryOf(result),
      previous: source.round?.model,
      ...content,
    };
    const records = [
      record,
      ...this.records.value.filter((other) => other.time !== time || other.query !== record.query),
    ];
    const times = [...new Set(records.map((own) => own.time))].slice(0, MOST_RUNS);
    this.records.value = records.filter((own) => times.includes(own.time)).slice(0, MOST_RECORDS);
    if (this.isStored.value) this.write();
  }

  clear(): void {
    this.records.value = [];
    this.attempt(() => this.storage().removeItem(KEY));
  }

  private write(): void {
    this.attempt(() =>
      this.storage().setItem(KEY, JSON.stringify({ version: 2, runs: this.records.value })),
    );
  }

  private read(): void {
    this.attempt(() => {
      const { version = 2, runs } = JSON.parse(this.storage().getItem(KEY) ?? '{}') as {
        version?: unknown;
        runs?: unknown;
      };
      // What a newer page stored is neither read nor overwritten.
      this.isStored.value = VERSIONS.includes(version);
      this.records.value = this.isStored.value && Array.isArray(runs) ? runs.filter(isRecord) : [];
    });
  }

  private attempt(access: () => void): void {
    try {
      access();
    } catch (error) {
      // Damaged text may be replaced; denied storage cannot.
      this.isStored.value = error instanceof SyntaxError;
    }
  }
}
