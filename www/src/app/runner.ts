// Starts, pauses and stops the one run that there can be, and keeps what it gives.

import { batch } from '@preact/signals';
import { problemOf } from '../errors.ts';
import { STOP } from '../worker/bridge.ts';
import { withResult, type Result } from './result.ts';
import { edit, forgive, type App, type Run } from './state.ts';

export interface Progress {
  signal: AbortSignal;
  report: (change: Partial<Pick<Run, 'status' | 'draft' | 'isMoving'>>) => void;
}

export function keep(app: App, result: Result, isRecorded = true): void {
  if (isRecorded && !app.visit.value.lesson?.desk) app.recent.add(result);
  edit(app, { results: withResult(app.desk.value.results, result) });
}

/** Without a result, the run ends at its draft. */
function end(app: App, result?: Result): void {
  const { draft, kind } = app.run.value ?? {};
  const kept = result ?? (draft && { ...draft, value: draft.value.stopped() });
  app.session.pause(false);
  batch(() => {
    app.run.value = undefined;
    if (kept) keep(app, kept, kind !== 'compare' && kept.origin !== 'estimate');
  });
}

/** Ends any run where it is, because the user has moved on. */
export function abandon(app: App): void {
  app.run.value?.controller.abort();
  if (app.run.value) end(app);
}

export async function start(
  app: App,
  kind: Run['kind'],
  work: (progress: Progress) => Promise<Result | undefined>,
): Promise<void> {
  const controller = new AbortController();
  const isCurrent = () => app.run.value?.controller === controller;
  batch(() => {
    abandon(app);
    forgive(app);
    app.run.value = { kind, controller };
  });
  const report: Progress['report'] = (change) => {
    if (isCurrent() && app.run.value) app.run.value = { ...app.run.value, ...change };
  };
  try {
    const result = await work({ signal: controller.signal, report });
    if (isCurrent()) end(app, result);
  } catch (error) {
    if (!isCurrent()) return;
    batch(() => {
      if (!controller.signal.aborted) app.trouble.value = { ...problemOf(error), place: 'run' };
      end(app);
    });
  }
}

export function stop(app: App): void {
  app.run.value?.controller.abort(STOP);
}

export function togglePause(app: App): void {
  const run = app.run.value;
  if (!run) return;
  app.session.pause(!run.isPaused);
  app.run.value = { ...run, isPaused: !run.isPaused };
}
