// Sets the page up as a step of a lesson wants it, on the lesson's own desk.

import type { Scene } from '../lessons/lesson.ts';
import { openNextRound } from './captures.ts';
import { EMPTY_DESK } from './desk.ts';
import { run, take } from './fits.ts';
import { differences, type Result } from './result.ts';
import { abandon } from './runner.ts';
import { given, setUpOf } from './source.ts';
import { edit, type App } from './state.ts';
import { settled } from './upkeep.ts';

const isComplete = ({ value, comparison }: Result) =>
  !value.isPartial && comparison?.isWhole !== false;

/**
 * Whether all that the scene was to show is there: nothing of it was stopped, and nothing failed.
 */
function isWhole(app: App, does: Scene['does']): boolean {
  const shown = app.shown.value;
  if (!shown || shown.value.isPartial || app.runState.value === 'failed') return false;
  if (does === 'deploy') return shown.comparison?.isWhole === true;
  const isRun = does === 'run' || does === 'take';
  return app.outOfDate.value.length === 0 && (!isRun || shown.origin === 'run');
}

async function playsRound(app: App): Promise<boolean> {
  if (!isWhole(app, 'run')) return false;
  await openNextRound(app);
  return true;
}

/**
 * Resolves when the scene is there to be seen, or soon after `signal` is aborted. It is false if
 * the scene is unfinished.
 */
export async function stage(
  app: App,
  { query, does, probe = EMPTY_DESK.probe, panel }: Scene,
  signal: AbortSignal,
): Promise<boolean> {
  abandon(app);
  const { lesson, ...visit } = app.visit.value;
  if (!lesson) return false;
  if (does === 'take')
    await take(app, given(query, 'predistorter') ?? '', given(query, 'terms') ?? '');
  else {
    const setUp = setUpOf(query, EMPTY_DESK.source);
    const kept = does === 'open' ? [] : (lesson.desk?.results ?? []);
    const results = kept.filter(
      (result) => isComplete(result) && differences(result, setUp).length === 0,
    );
    const { preview } = app.desk.value;
    const desk = { ...EMPTY_DESK, ...setUp, results, probe, panel, preview };
    app.visit.value = { ...visit, lesson: { ...lesson, desk } };
    await settled(app);
    if (does !== 'open' && !signal.aborted && app.shown.value?.origin !== 'run') await run(app);
  }
  if (does === 'deploy' && !signal.aborted) edit(app, { panel: 'deploy' });
  if (does === 'play' && !signal.aborted && !(await playsRound(app))) return false;
  await settled(app);
  return isWhole(app, does);
}
