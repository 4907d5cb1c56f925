// The tab Learn. The lessons themselves are loaded when it is first opened.

import type { App } from '../app/app.ts';
import { messageOf } from '../errors.ts';
import { loadLessons } from '../modules.ts';
import { button, byId } from './dom.ts';

export function mountLearn(app: App): void {
  const { store } = app;
  const tab = button('Learn', () => {
    store.update({ lesson: 'lesson=all' });
  }, { class: 'quiet tab' });
  byId('views').append(tab);

  let show: ((lesson: string | undefined) => void) | undefined;
  async function follow(): Promise<void> {
    try {
      const { lessonPanel } = await loadLessons();
      show ??= lessonPanel(app);
      show(store.state.lesson);
    } catch (error) {
      store.update({ lesson: undefined, linkError: messageOf(error) });
    }
  }

  store.watch(['lesson'], ({ lesson }) => {
    tab.ariaCurrent = lesson ? 'page' : null;
    document.documentElement.classList.toggle('learning', lesson !== undefined);
    byId('lesson').hidden = lesson === undefined;
    if (lesson !== undefined || show) void follow();
  });
}
