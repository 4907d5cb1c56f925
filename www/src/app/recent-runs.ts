// Finished runs, kept in the browser's storage. A fit is stored as its link, and so holds no samples.

import { computed, signal } from '@preact/signals';
import { FitResult, StudyResult } from '../viewer.ts';
import { namesOf } from './names.ts';
import type { Platform } from './platform.ts';
import { restored, type Result } from './result.ts';
import { queryOf } from './source.ts';

const KEY = 'dpd-playground.runs';
/** Each version only adds fields, so earlier ones are read as they stand. */
const VERSION = 3;
const VERSIONS: unknown[] = [1, 2, VERSION];
const MOST_RUNS = 12;
/** The fits of a slider's positions are counted apart, so that they push no run out. */
const MOST_SLID = 3;
/**
 * A run keeps earlier records, such as of the points that were taken in Deploy, for Back to find.
 */
const MOST_EARLIER = 24;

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
  /** It was made by moving a slider. */
  slid?: boolean;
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
  slid,
}: RunRecord): Result | undefined {
  try {
    const value =
      study === undefined ? FitResult.fromLink(link).named(name) : StudyResult.fromJson(study);
    return { ...restored(value, query, 'recent', previous), time, isSlid: slid };
  } catch {
    return undefined;
  }
}

/** The last record of each run. */
const latest = (records: RunRecord[]) =>
  records.filter((record, at) => records.findIndex(({ time }) => time === record.time) === at);

function trimmed(records: RunRecord[]): RunRecord[] {
  const runs = latest(records);
  const made = runs.filter(({ slid }) => !slid).slice(0, MOST_RUNS);
  const kept = [...made, ...runs.filter(({ slid }) => slid).slice(0, MOST_SLID)];
  const isEarlier = (record: RunRecord) =>
    kept.some((run) => run !== record && run.time === record.time);
  const earlier = records.filter(isEarlier).slice(0, MOST_EARLIER);
  return records.filter((record) => kept.includes(record) || earlier.includes(record));
}

export class RecentRuns {
  /** Newest first. */
  readonly records = signal<RunRecord[]>([]);
  /** False once storage has refused; the list then lasts until the page closes. */
  readonly isStored = signal(true);
  /** Each run as it last stood, with its name. */
  readonly runs = computed(() => {
    const results = latest(this.records.value).flatMap((record) => resultOf(record) ?? []);
    const names = namesOf(results);
    return results.map((result, at) => ({ result, name: names[at] ?? '' }));
  });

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
      slid: result.isSlid,
      ...content,
    };
    const records = [
      record,
      ...this.records.value.filter((other) => other.time !== time || other.query !== record.query),
    ];
    this.records.value = trimmed(records);
    if (this.isStored.value) this.write();
  }

  clear(): void {
    this.records.value = [];
    this.attempt(() => this.storage().removeItem(KEY));
  }

  private write(): void {
    this.attempt(() =>
      this.storage().setItem(KEY, JSON.stringify({ version: VERSION, runs: this.records.value })),
    );
  }

  private read(): void {
    this.attempt(() => {
      const { version = VERSION, runs } = JSON.parse(this.storage().getItem(KEY) ?? '{}') as {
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
