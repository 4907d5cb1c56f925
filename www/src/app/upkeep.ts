// Starts the work that the state calls for, so that no action has to remember to.

import { batch, effect, untracked } from '@preact/signals';
import { problemOf } from '../errors.ts';
import { STOP } from '../worker/bridge.ts';
import type { Selection } from '../worker/protocol.ts';
import { compare, revise } from './fits.ts';
import { canSweep, followLevels, sweepPower } from './power.ts';
import { captureOf } from './requests.ts';
import { canResume, isFit, previewOf, type Result } from './result.ts';
import { keep } from './runner.ts';
import {
  canOpen,
  given,
  hasSameFiles,
  isSameCapture,
  opensAlike,
  queryOf,
  type SetUp,
} from './source.ts';
import { edit, type App, type Check } from './state.ts';

const isSame = (a: SetUp | undefined, b: SetUp) =>
  a !== undefined && hasSameFiles(a.source, b.source) && queryOf(a) === queryOf(b);

/** A fit keeps its models when its capture is given another sample rate. */
function followRate(app: App): void {
  const { source, results } = app.desk.value;
  const fit = results.find(isFit);
  const rate = given(source.settings, 'sample-rate');
  if (
    !fit ||
    app.run.value ||
    !isSameCapture(fit, app.desk.value) ||
    given(fit.source.settings, 'sample-rate') === rate
  )
    return;
  if (canResume(fit)) void revise(app, { ...fit, comparison: undefined }, { source });
  else
    keep(app, {
      ...fit,
      source,
      link: undefined,
      value: fit.value.withRate(rate ?? '').withLevels(queryOf({ ...fit, source })),
    });
}

/** Opens a capture and checks it. The last good result stays until that has succeeded. */
async function open(app: App, setUp: SetUp): Promise<void> {
  const controller = new AbortController();
  const { signal } = controller;
  const check: Check = { ...setUp };
  const onSelection = (selection: Selection) => (check.selection = selection);
  app.opening.value = {
    controller,
    setUp,
    status: { text: 'Opening the capture…', fraction: undefined },
  };
  const reply = captureOf(app, setUp).then((capture) =>
    app.session.call('open', capture, { signal, onSelection }),
  );
  const opened = await reply.catch((error: unknown) => void (check.problem = problemOf(error)));
  if (signal.aborted) return;
  batch(() => {
    app.opening.value = undefined;
    const preview = opened && previewOf(setUp, opened.preview);
    app.lastCheck.value = { ...check, ...opened, preview };
    if (!preview) return;
    // A table's samples follow its output power and its sample rate too.
    const isOwn = (result: Result) =>
      preview.value.isTable ? result.value.fingerprint === preview.value.fingerprint : true;
    edit(app, {
      preview,
      results: app.desk.value.results.filter(
        (result) => isSameCapture(result, setUp) && isOwn(result),
      ),
    });
    followRate(app);
  });
}

function isChecked(app: App, setUp: SetUp): boolean {
  const check = app.lastCheck.value;
  const { preview, results } = app.desk.value;
  const isTakenUp = () =>
    check?.preview === preview && results.every((result) => isSameCapture(result, setUp));
  return isSame(check, setUp) && (check?.problem !== undefined || isTakenUp());
}

export function keepUp(app: App): void {
  effect(() => {
    const { source, choices } = app.desk.value;
    const setUp = { source, choices };
    const opening = app.opening.value;
    if (opening?.setUp && !opensAlike(opening.setUp, setUp)) {
      // A worker that is busy with files that the user has left is not worth waiting for.
      opening.controller.abort(hasSameFiles(opening.setUp.source, source) ? undefined : STOP);
      app.opening.value = undefined;
    }
    // A run opens its capture by itself, and the check follows it.
    if (app.isBusy.value || app.opening.value || isChecked(app, setUp)) return;
    untracked(() => (canOpen(source) ? void open(app, setUp) : followRate(app)));
  });
  effect(() => {
    const fit = app.fit.value;
    const isWanted =
      app.desk.value.isDeploying && fit?.value.hasPredistorter && !fit.comparison && canResume(fit);
    if (isWanted && !app.isBusy.value && !app.isOpening.value) untracked(() => void compare(app));
  });
  effect(() => {
    if (!app.isBusy.value) followLevels(app);
  });
  effect(() => {
    const fit = app.fit.value;
    const isWanted =
      fit &&
      (app.desk.value.isSweeping || fit.value.isTable) &&
      fit.value.sweepState === 'none' &&
      canSweep(fit);
    // Whoever has stopped a run does not want another to begin.
    if (isWanted && !fit.value.isPartial && !app.isBusy.value && !app.isOpening.value)
      untracked(() => void sweepPower(app));
  });
}

/** Resolves once nothing runs and nothing is being opened. */
export function settled(app: App): Promise<void> {
  return new Promise((resolve) => {
    const stop = effect(() => {
      if (app.isBusy.value || app.opening.value) return;
      resolve();
      queueMicrotask(() => stop());
    });
  });
}
