// Sets the page up as a step of a lesson wants it, on the lesson's own desk.

import type { Scene } from '../lessons/lesson.ts';
import { openNextRound } from './captures.ts';
import { run, take } from './fits.ts';
import { differences } from './result.ts';
import { abandon } from './runner.ts';
import { given, setUpOf } from './source.ts';
import { EMPTY_DESK, edit, type App } from './state.ts';
import { settled } from './upkeep.ts';

/** Resolves when the scene is there to be seen, or soon after `signal` is aborted. */
export async function stage(
  app: App,
  { query, does, probe = EMPTY_DESK.probe }: Scene,
  signal: AbortSignal,
): Promise<void> {
  abandon(app);
  const { lesson, ...visit } = app.visit.value;
  if (!lesson) return;
  if (does === 'take')
    await take(app, given(query, 'predistorter') ?? '', given(query, 'terms') ?? '');
  else {
    const setUp = setUpOf(query, EMPTY_DESK.source);
    const kept = does === 'open' ? [] : (lesson.desk?.results ?? []);
    const results = kept.filter(
      (result) => !result.value.isPartial && differences(result, setUp).length === 0,
    );
    const desk = { ...EMPTY_DESK, ...setUp, results, probe, preview: app.desk.value.preview };
    app.visit.value = { ...visit, lesson: { ...lesson, desk } };
    await settled(app);
    if (does !== 'open' && !signal.aborted && app.shown.value?.origin !== 'run') await run(app);
  }
  if (does === 'deploy' && !signal.aborted) edit(app, { isDeploying: true });
  if (does === 'play' && !signal.aborted) await openNextRound(app);
  await settled(app);
}
