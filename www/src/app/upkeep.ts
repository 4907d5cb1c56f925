// Starts the work that the state calls for, so that no action has to remember to.

import { batch, effect, untracked } from '@preact/signals';
import { problemOf, type Problem } from '../errors.ts';
import { STOP } from '../worker/bridge.ts';
import type { Finding, Selection } from '../worker/protocol.ts';
import { compare } from './fits.ts';
import { fitToMeasure, followLevels, followName, measureAgain } from './measures.ts';
import { canSweep, sweepPower } from './power.ts';
import { captureOf } from './requests.ts';
import { previewOf, staysWith, type Fit, type Outcome, type Result } from './result.ts';
import { canOpen, hasSameFiles, isSameCapture, opensAlike, queryOf, type SetUp } from './source.ts';
import { edit, type App, type Check } from './state.ts';

const isSame = (a: SetUp | undefined, b: SetUp) =>
  a !== undefined && hasSameFiles(a.source, b.source) && queryOf(a) === queryOf(b);

/** An error that the check has found, with the warnings, which often name its cause. */
function faultOf(findings: Finding[]): Problem | undefined {
  if (findings.every(({ severity }) => severity !== 'error')) return undefined;
  const told = findings.filter(({ severity }) => severity !== 'info');
  return { code: 'capture', message: told.map(({ message }) => message).join(' ') };
}

/** Opens a capture and checks it. The last good result stays unless that succeeds. */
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
  check.problem ??= faultOf(opened?.findings ?? []);
  const preview = opened && !check.problem ? previewOf(setUp, opened.preview) : undefined;
  batch(() => {
    app.opening.value = undefined;
    app.lastCheck.value = { ...check, ...opened, preview };
    if (!preview) return;
    edit(app, { preview, results: app.desk.value.results.filter((own) => stays(own, preview)) });
  });
}

function stays(result: Result, preview: Fit): boolean {
  // A table's samples follow its output power and the ways of measuring too.
  const isOfOtherSamples =
    preview.value.isTable &&
    isSameCapture(result, preview) &&
    result.value.fingerprint !== preview.value.fingerprint;
  return staysWith(result, preview.source) && !isOfOtherSamples;
}

function isChecked(app: App, setUp: SetUp): boolean {
  const check = app.lastCheck.value;
  const { preview, results } = app.desk.value;
  const isTakenUp = () =>
    check?.preview === preview && results.every((result) => staysWith(result, setUp.source));
  return isSame(check, setUp) && (check?.problem !== undefined || isTakenUp());
}

/** Ends a check that is of no use any more. */
function dropOldCheck(app: App): void {
  const { controller, setUp } = app.opening.value ?? {};
  const desk = app.desk.value;
  if (!setUp || opensAlike(setUp, desk)) return;
  // A worker that is busy with files that the user has left is not worth waiting for.
  controller?.abort(hasSameFiles(setUp.source, desk.source) ? undefined : STOP);
  app.opening.value = undefined;
}

/** The work that what is looked at needs of the fit. */
function workOnFit(app: App): (() => unknown) | undefined {
  const fit = app.fit.value;
  const { panel } = app.desk.value;
  if (!fit || !canSweep(fit)) return undefined;
  if (panel === 'deploy' && !fit.comparison) return () => compare(app);
  const isSwept = panel === 'power' || fit.value.isTable;
  // Whoever has stopped a run does not want another to begin.
  const isDue = isSwept && fit.value.sweepState === 'none' && !fit.value.isPartial;
  return isDue ? () => sweepPower(app) : undefined;
}

export function keepUp(app: App): void {
  /** A fit that could not be measured again is not tried twice in one step. */
  let tried: { step: string; value?: Outcome; settings?: string } = { step: '' };

  function nextWork(): (() => unknown) | undefined {
    const { source, choices } = app.desk.value;
    const setUp = { source, choices };
    if (canOpen(source) && !isChecked(app, setUp)) return () => open(app, setUp);
    const fit = app.check.value?.problem ? undefined : fitToMeasure(app);
    if (!fit || (fit.value === tried.value && source.settings === tried.settings))
      return workOnFit(app);
    tried = { ...tried, value: fit.value, settings: source.settings };
    return () => measureAgain(app, fit);
  }

  effect(() => {
    const step = app.visit.value.id;
    if (tried.step !== step) tried = { step };
    dropOldCheck(app);
    // A run opens its capture by itself, and the check follows it.
    if (app.isBusy.value) return;
    followLevels(app);
    followName(app);
    const work = app.opening.value ? undefined : nextWork();
    if (work) untracked(work);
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
