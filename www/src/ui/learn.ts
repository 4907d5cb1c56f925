// Shows the lessons. A lesson's button sets its experiment up and runs it.

import type { App } from '../app/app.ts';
import { checkSettings } from '../viewer.ts';
import { LESSONS, type Lesson } from '../lessons.ts';
import { button, byId, el } from './dom.ts';

export function mountLessons(app: App): void {
  async function tryIt(settings: string): Promise<void> {
    scrollTo({ top: 0 });
    const { query } = checkSettings(settings);
    await app.captures.open({ query, files: [], round: undefined, restored: undefined });
    if (app.store.state.query === query) await app.run();
  }

  function article({ title, paragraphs, experiments }: Lesson, at: number): HTMLElement {
    const heading = el('h3', {}, el('span', { class: 'step' }, String(at + 1)), title);
    const buttons = experiments.map(([label, query]) => button(label, () => tryIt(query)));
    const text = paragraphs.map((paragraph) => el('p', {}, paragraph));
    return el('article', { class: 'card' }, heading, ...text, el('div', { class: 'row' }, ...buttons));
  }

  byId('lessons').append(...LESSONS.map(article));
  const learn = byId('learn');
  byId('views').append(
    button('Learn', () => {
      learn.scrollIntoView();
      learn.focus({ preventScroll: true });
    }, { class: 'quiet' }),
  );
}
