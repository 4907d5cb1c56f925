// What changing a control does.

import { withSetting } from '../viewer.ts';
import { canRun, run, take } from './fits.ts';
import { goToLesson, step } from './history.ts';
import type { Live } from './live.ts';
import type { Fit } from './result.ts';
import {
  canOpen,
  exampleOf,
  given,
  hasSameFiles,
  isSynthetic,
  setUpOf,
  type SetUp,
} from './source.ts';
import type { App } from './state.ts';

/** The sliders of a virtual amplifier, with the ranges that are worth playing with. */
export const SLIDERS: Record<string, { min: number; max: number; step: number }> = {
  drive: { min: -10, max: 8, step: 0.5 },
  'amplifier-memory': { min: 0, max: 2, step: 0.1 },
  noise: { min: -80, max: -20, step: 1 },
  'back-off': { min: -3, max: 10, step: 0.1 },
  crest: { min: 5, max: 13, step: 0.5 },
  carriers: { min: 1, max: 10, step: 1 },
  bandwidth: { min: 0.05, max: 0.5, step: 0.01 },
};
export const LIVE_SLIDERS = ['drive', 'amplifier-memory', 'noise', 'back-off'];

/** Throws, with a message for the user, if the value is not one that the setting takes. */
function changed(app: App, name: string, value: string): SetUp {
  const { source } = app.desk.value;
  const query = withSetting(app.query.value, name, value);
  const setUp = setUpOf(query, source);
  const example = exampleOf(source);
  // A change to the first example makes it a chosen one, so that the address says so.
  return example && setUp.source.settings !== source.settings
    ? setUpOf(withSetting(query, 'example', example.name), source)
    : setUp;
}

export const set = (app: App, name: string, value: string) => step(app, changed(app, name, value));

/** Like `set`, for a control whose effect is shown at once where that can be done. */
export function adjust(app: App, live: Live, name: string, value: string): void {
  const setUp = changed(app, name, value);
  const isLive =
    isSynthetic(setUp.source) &&
    app.kind.value === 'fit' &&
    given(setUp.choices, 'task') !== 'correction';
  if (isLive && LIVE_SLIDERS.includes(name))
    live.move({ ...setUp, source: { ...setUp.source, round: undefined } });
  else if (name === 'predistorter') void take(app, value, '');
  else if (name === 'terms') void take(app, given(setUp.choices, 'predistorter') ?? '', value);
  else {
    step(app, setUp);
    if (['papr', 'imbalance'].includes(name) && canRun(app)) void run(app);
  }
}

/** The codes of the error budget whose removal is switched off. */
export const keptFlaws = (app: App) =>
  (given(app.query.value, 'keep') ?? '')
    .split(',')
    .map((code) => code.trim())
    .filter(Boolean);

/** Whether `fit` is of the capture that is open, and `repairs` leaves this removal to the user. */
export function canSwitch(app: App, fit: Fit, code: string): boolean {
  const { source } = app.desk.value;
  const isRepaired = code === 'slow-memory' || (given(app.query.value, 'repairs') ?? 'on') === 'on';
  return isRepaired && canOpen(source) && hasSameFiles(fit.source, source);
}

/** A fit is made again at once, since what the switch is worth shows only there. */
export function switchRemoval(app: App, code: string): void {
  const [kept, isFitted] = [keptFlaws(app), app.fit.value?.value.isFitted];
  set(
    app,
    'keep',
    (kept.includes(code) ? kept.filter((other) => other !== code) : [...kept, code]).join(),
  );
  if (isFitted) void run(app);
}

export function chooseView(app: App, view: string): void {
  goToLesson(app, undefined);
  set(app, 'view', view === 'fit' ? '' : view);
}

/** Puts the controls back to what made the result that is shown. */
export function undo(app: App): void {
  const shown = app.shown.value;
  if (shown)
    step(
      app,
      shown.origin === 'preview'
        ? { source: shown.source }
        : { source: shown.source, choices: shown.choices },
    );
}
