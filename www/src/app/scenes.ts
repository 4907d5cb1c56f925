// Sets the page up as a step of a lesson wants it.

import type { Scene } from '../lessons/lesson.ts';
import { checkSettings } from '../viewer.ts';
import type { App } from './app.ts';
import { openNextRound } from './models.ts';
import { given } from './source.ts';
import { studyOf } from './studies.ts';

/** Resolves when the scene is there to be seen, or once `isWanted` says that it no longer is. */
export async function stage(app: App, { query: settings, does, probe }: Scene, isWanted: () => boolean): Promise<void> {
  const { store } = app;
  const { query } = checkSettings(settings);
  store.update({ deploying: false, ...(probe && { probe }) });
  if (does === 'take') {
    store.update({ deploying: true });
    await app.deployer.take(given(query, 'predistorter') ?? '', given(query, 'terms') ?? '');
    return;
  }
  const { state } = store;
  const hasResult = given(query, 'view') ? studyOf(state) !== undefined : store.holdsShown;
  const isThere = state.query === query && state.run === 'done' && hasResult && !state.round && does !== 'open';
  if (!isThere) {
    await app.captures.open({ query, files: [], round: undefined, restored: undefined, studies: {} });
    if (does !== 'open' && isWanted()) await app.run();
  }
  if (does === 'deploy' && isWanted()) await app.deployer.open();
  if (does === 'play' && isWanted()) await openNextRound(app);
}
