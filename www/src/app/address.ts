// The URL is the state: its fragment holds the settings, a shared result or a step of a lesson.

import { FitResult, StudyResult, checkSettings, isResultLink, isStudyLink } from '../viewer.ts';
import { messageOf } from '../errors.ts';
import type { App } from './app.ts';
import { given } from './source.ts';
import { keepStudy, standInFor } from './studies.ts';

/** Changes closer together than this, such as a slider's, make one entry in the history. */
const ONE_GESTURE_MS = 400;

/** Added to any fragment, it leaves only the result and the run buttons. */
export const HIDDEN_CONTROLS = 'controls=hidden';

export function followAddress(app: App): void {
  const { store } = app;
  // The settings that the address stands for.
  let written = '';
  let embedded = false;

  function readResult(fragment: string): void {
    try {
      const study = isStudyLink(fragment) ? StudyResult.fromLink(fragment) : undefined;
      const shown = study ? standInFor(study) : FitResult.fromLink(fragment);
      written = checkSettings(shown.settings).query;
      const what = study?.kind === 'race' ? 'race' : study ? 'study' : 'result';
      app.restore(shown, `This is a shared ${what}.`);
      if (study) keepStudy(store, study);
      store.update({ linkError: '' });
    } catch (error) {
      if (!store.state.shown) app.setQuery('');
      store.update({ linkError: messageOf(error) });
    }
  }

  function read(): void {
    const parts = location.hash.slice(1).split('&');
    embedded = parts.includes(HIDDEN_CONTROLS);
    document.documentElement.classList.toggle('embedded', embedded);
    const fragment = parts.filter((part) => part !== HIDDEN_CONTROLS).join('&');
    if (given(fragment, 'lesson') === undefined) {
      written = store.state.query;
      store.update({ lesson: undefined });
    }
    if (isResultLink(fragment) || isStudyLink(fragment)) {
      readResult(fragment);
      return;
    }
    if (given(fragment, 'lesson') !== undefined) {
      // Its steps set the controls.
      store.update({ lesson: (written = fragment), linkError: '' });
      return;
    }
    const { query, problems } = checkSettings(fragment);
    written = query;
    const linkError = problems.slice(0, 3).map((problem) => `In the address: ${problem}`);
    store.update({ linkError: linkError.join('\n') });
    if (store.state.restored) void app.captures.open({ query, restored: undefined });
    else app.setQuery(query);
  }

  let gesture: number | undefined;
  function write(): void {
    const query = store.state.lesson ?? store.state.query;
    if (query === written) return;
    written = query;
    const fragment = [query, embedded ? HIDDEN_CONTROLS : ''].filter(Boolean).join('&');
    history.pushState(null, '', fragment ? `#${fragment}` : location.pathname + location.search);
  }

  read();
  addEventListener('hashchange', read);
  store.watch(['lesson'], write);
  store.watch(['query'], () => {
    if (gesture === undefined) write();
    clearTimeout(gesture);
    gesture = setTimeout(() => {
      gesture = undefined;
      write();
    }, ONE_GESTURE_MS);
  });
}
