// While a capture is checked: the picture that a first visit need not wait for, and Stop.

import { batch } from '@preact/signals';
import { STOP } from '../worker/bridge.ts';
import { EMPTY_DESK } from './desk.ts';
import { step } from './history.ts';
import { previewOf } from './result.ts';
import { stop } from './runner.ts';
import { isSameCapture } from './source.ts';
import { edit, type App } from './state.ts';

/** `json` is the first example's preview, as the build made it. The check still follows. */
export function showFirstPicture(app: App, json: string): void {
  const { source, choices } = EMPTY_DESK;
  if (isSameCapture(EMPTY_DESK, app.desk.value))
    edit(app, { preview: previewOf({ source, choices }, json) });
}

/** A lesson needs the capture of its step, which is short. */
export function canStopCheck(app: App): boolean {
  const isAwaited =
    app.isOpening.value || app.runState.value === 'idle' || app.session.opening.value !== undefined;
  return isAwaited && app.opening.value !== undefined && !app.visit.value.lesson?.desk;
}

/** Goes back to the capture that is still shown. If there is none, the check waits for the next step. */
function stopCheck(app: App): void {
  const { controller, setUp } = app.opening.value ?? {};
  controller?.abort(STOP);
  app.opening.value = undefined;
  if (!setUp) return;
  const last = app.shown.value ?? app.desk.value.preview;
  if (last && !isSameCapture(last, setUp)) {
    const { source } = last;
    const choicesMatter = !isSameCapture(last, { source, choices: setUp.choices });
    step(app, choicesMatter ? { source, choices: last.choices } : { source });
    const message = 'The check was stopped, so this is still the capture from before.';
    app.trouble.value = { place: 'banner', code: 'stopped', message };
  } else {
    const { source, choices } = app.desk.value;
    const message = 'The check was stopped. Run begins it again.';
    app.lastCheck.value = { source, choices, problem: { code: 'stopped', message } };
  }
}

/** The Stop button. A run may be waiting behind a check, and then both end. */
export function stopAll(app: App): void {
  batch(() => {
    stop(app);
    if (canStopCheck(app)) stopCheck(app);
  });
}
