// A set-up as a worker needs it: with its example's file, and the program that reads files.

import type { Capture, Signals } from '../worker/protocol.ts';
import { captureKey } from '../viewer.ts';
import { exampleOf, fullQuery, type SetUp } from './source.ts';
import type { App } from './state.ts';

const numbers = new WeakMap<File, number>();
let filesSeen = 0;

function numberOf(file: File): number {
  if (!numbers.has(file)) numbers.set(file, filesSeen++);
  return numbers.get(file) ?? 0;
}

export async function signalsOf({ platform }: App, files: File[], query: string): Promise<Signals> {
  return { files, query, readers: files.length > 0 ? await platform.loadReaders() : undefined };
}

/** Of a later round whose model or pair is missing, this is the first capture. */
export async function captureOf(app: App, setUp: SetUp): Promise<Capture> {
  const path = exampleOf(setUp.source)?.file;
  const files = path ? [await app.platform.fetchFile(path)] : (setUp.source.files ?? []);
  const { model, pair } = setUp.source.round ?? {};
  const round = model !== undefined && pair ? { model, pair } : undefined;
  const query = fullQuery(setUp);
  const key = `${files.map(numberOf).join()} ${round?.pair.map(numberOf).join() ?? ''} ${captureKey(query)}`;
  return { ...(await signalsOf(app, files, query)), round, key };
}
