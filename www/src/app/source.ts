// Which capture the state stands for: the user's files, or an example.

import { loadReaders } from '../modules.ts';
import { captureKey, examples, withSetting, type Example } from '../viewer.ts';
import type { Source } from '../worker/protocol.ts';
import type { State } from './store.ts';

type Choice = Pick<State, 'query' | 'files' | 'round'>;

export function given(query: string, name: string): string | undefined {
  return new URLSearchParams(query).get(name) ?? undefined;
}

/** With neither files nor a named example, the page shows its first. */
export function exampleOf({ query, files }: Choice): Example | undefined {
  const [all, name] = [examples(), given(query, 'example')];
  return all.find((example) => example.name === name) ?? (files.length > 0 ? undefined : all[0]);
}

/** The query with the example that is in force. */
export function fullQuery(choice: Choice): string {
  return withSetting(choice.query, 'example', exampleOf(choice)?.name ?? '');
}

const numbers = new WeakMap<object, number>();
let filesSeen = 0;

/** A file chosen again may have changed on disk, so it counts as another. */
function numberOf(file: object): number {
  if (!numbers.has(file)) numbers.set(file, filesSeen++);
  return numbers.get(file) ?? 0;
}

export function keyOf(choice: Choice): string {
  const files = exampleOf(choice) ? [] : choice.files;
  const parts = choice.round ? [...files, choice.round] : files;
  return `${parts.map(numberOf).join()} ${captureKey(fullQuery(choice))}`;
}

const fetched = new Map<string, File>();

async function fetchExample(label: string, path: string): Promise<File> {
  const response = await fetch(path).catch(() => undefined);
  if (!response?.ok) {
    throw new Error(`The example ${label} did not load. Go online, or choose a synthetic one.`);
  }
  return new File([await response.blob()], path);
}

export async function sourceOf(choice: Choice): Promise<Source> {
  const example = exampleOf(choice);
  let files = example ? [] : choice.files;
  if (example?.file) {
    const file = fetched.get(example.file) ?? (await fetchExample(example.label, example.file));
    fetched.set(example.file, file);
    files = [file];
  }
  const { round } = choice;
  const readers = files.length > 0 || round?.pair.length ? await loadReaders() : undefined;
  return { files, query: fullQuery(choice), round, readers, key: keyOf(choice) };
}
