// Takes in the user's files. The page keeps copies, so that a bench may write over the files.

import { batch } from '@preact/signals';
import { problemOf, refusal } from '../errors.ts';
import { mostBytes } from '../viewer.ts';
import { STOP } from '../worker/bridge.ts';
import { hasSameFiles } from './source.ts';
import type { App } from './state.ts';

async function copyOf(file: File): Promise<File> {
  const bytes = await file.arrayBuffer().catch((error: unknown) => {
    const { message } = problemOf(error);
    throw refusal('file', `${file.name} cannot be read (${message}). Open it again.`);
  });
  return new File([bytes], file.name);
}

/** Files that are too large are left unread, for the readers to refuse. */
export async function copiesOf(files: File[]): Promise<File[]> {
  const size = files.reduce((sum, file) => sum + file.size, 0);
  return size > mostBytes() ? files : Promise.all(files.map(copyOf));
}

/** It looks at files, and gives the step that takes them. */
type Look = (signal: AbortSignal) => Promise<() => void>;

async function lookAndTake(app: App, look: Look, { signal }: AbortController): Promise<boolean> {
  const before = app.desk.value.source;
  const outcome = await look(signal).catch(problemOf);
  if (signal.aborted) return false;
  const isWanted = !app.visit.value.lesson && hasSameFiles(before, app.desk.value.source);
  return batch(() => {
    app.opening.value = undefined;
    if (!isWanted) return false;
    if (typeof outcome === 'function') outcome();
    else app.trouble.value = { ...outcome, place: 'capture' };
    return typeof outcome === 'function';
  });
}

/**
 * Looks at files before they are taken. They are not taken if the user has gone elsewhere
 * meanwhile.
 */
export async function inspect(app: App, look: Look): Promise<void> {
  const controller = new AbortController();
  const status = { text: 'Reading the files…', fraction: undefined };
  app.opening.value?.controller.abort(STOP);
  const isTaken = lookAndTake(app, look, controller);
  app.opening.value = { controller, status, isTaken };
  await isTaken;
}
