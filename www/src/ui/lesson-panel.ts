// A lesson beside the live plots. Each step sets the controls, asks, and then shows.

import type { App } from '../app/app.ts';
import { stage } from '../app/scenes.ts';
import { fullQuery, given } from '../app/source.ts';
import { LESSONS } from '../lessons/all.ts';
import type { Lesson, Step } from '../lessons/lesson.ts';
import { form } from '../viewer.ts';
import { button, byId, el } from './dom.ts';
import { SLIDERS, fieldView, type FieldView } from './field.ts';

const addressOf = (lesson: Lesson, at: number) => `lesson=${lesson.name}&step=${String(at + 1)}`;

/** Outlines what is to be looked at and brings it into view, or with nothing takes the outline away. */
function pointAt(name?: string): void {
  document.querySelector('.pointed')?.classList.remove('pointed');
  const target = name && document.querySelector(`[data-testid="${name}"]`);
  if (!target) return;
  target.classList.add('pointed');
  // On a phone the lesson covers the lower part of the screen.
  target.scrollIntoView({ block: matchMedia('(width < 800px)').matches ? 'start' : 'nearest' });
}

/** Returns the function that shows the lesson or the step at an address. */
export function lessonPanel(app: App): (address: string | undefined) => void {
  const { store } = app;
  const panel = byId('lesson');
  let sliders = new Map<string, FieldView>();
  /** Counts the steps that were opened, so that a slow scene knows when it has been left. */
  let visits = 0;
  const goes = (label: string, lesson: string | undefined, attributes: Record<string, string> = {}) =>
    button(label, () => {
      store.update({ lesson });
    }, attributes);

  function fill(title: string, ...content: HTMLElement[]): void {
    const heading = el('h2', { tabindex: '-1' }, title);
    const close = goes('✕', undefined, { class: 'quiet', 'aria-label': 'Close the lessons' });
    panel.replaceChildren(el('div', { class: 'row apart' }, heading, close), ...content);
    panel.scrollTop = 0;
    heading.focus({ preventScroll: true });
  }

  function showMenu(): void {
    const items = LESSONS.map((lesson) => el('li', {}, goes(lesson.title, addressOf(lesson, 0))));
    const about = 'Each lesson is a few short experiments on a synthetic amplifier. It takes the place of any capture that is open.';
    fill('Learn', el('p', { class: 'hint' }, about), el('ol', { class: 'lessons' }, ...items));
    if (!store.state.shown) app.setQuery(store.state.query);
  }

  function showSliders(): void {
    for (const field of sliders.size > 0 ? form(fullQuery(store.state)).fields : []) sliders.get(field.name)?.show(field);
  }

  function slidersOf({ sliders: names = [] }: Step): HTMLElement {
    const fields = form(fullQuery(store.state)).fields.filter(({ name }) => names.includes(name));
    const adjusts = (name: string) => (value: string) => {
      app.adjust(name, value);
    };
    sliders = new Map(fields.map((field) => [field.name, fieldView(field, adjusts(field.name), SLIDERS[field.name])]));
    showSliders();
    if (names.length > 0) app.live.prepare();
    return el('div', { class: 'sliders' }, ...Array.from(sliders.values(), ({ element }) => element));
  }

  function ways(lesson: Lesson, at: number): HTMLElement {
    const following = LESSONS[LESSONS.indexOf(lesson) + 1];
    const isLast = at + 1 === lesson.steps.length;
    const next = isLast ? following && goes('Next lesson', addressOf(following, 0)) : goes('Next step', addressOf(lesson, at + 1));
    const back = at > 0 ? goes('Back', addressOf(lesson, at - 1)) : goes('All lessons', 'lesson=all');
    return el('div', { class: 'row apart ways' }, back, next ?? goes('All lessons', 'lesson=all'));
  }

  async function showStep(lesson: Lesson, at: number, step: Step): Promise<void> {
    const visit = visits;
    const isWanted = () => visit === visits;
    const outcome = el('div', { class: 'outcome', role: 'status', tabindex: '-1' }, 'Setting the experiment up…');
    const choices = step.choices.map((label, chosen) => button(label, () => reveal(chosen)));
    const question = el('fieldset', { disabled: '' }, el('legend', {}, step.question), ...choices);
    const navigation = ways(lesson, at);

    async function reveal(chosen: number): Promise<void> {
      choices[chosen]?.setAttribute('aria-pressed', 'true');
      outcome.replaceChildren('Trying it…');
      outcome.focus({ preventScroll: true });
      question.disabled = true;
      await stage(app, step.after, isWanted);
      if (!isWanted()) return;
      choices[step.right]?.classList.add('right');
      const verdict = el('strong', { class: chosen === step.right ? 'right' : '' }, chosen === step.right ? 'Right. ' : 'Not quite. ');
      outcome.replaceChildren(el('p', { 'data-testid': 'answer' }, verdict, step.answer));
      outcome.after(slidersOf(step));
      navigation.lastElementChild?.classList.add('primary');
      panel.scrollTop = panel.scrollHeight;
      pointAt(step.look);
    }

    const count = el('p', { class: 'hint' }, `Step ${String(at + 1)} of ${String(lesson.steps.length)}`);
    fill(lesson.title, count, el('p', {}, step.text), question, outcome, navigation);
    await stage(app, step.before, isWanted);
    if (!isWanted()) return;
    question.disabled = false;
    outcome.replaceChildren();
    pointAt(step.look);
  }

  store.watch(['query'], showSliders);
  return (address) => {
    visits++;
    sliders.clear();
    pointAt();
    if (address === undefined) return;
    const lesson = LESSONS.find(({ name }) => name === given(address, 'lesson'));
    const at = Number(given(address, 'step') ?? 1) - 1;
    const step = lesson?.steps[at];
    if (lesson && step) void showStep(lesson, at, step);
    else showMenu();
    if (!step && address !== 'lesson=all') store.update({ linkError: 'In the address: there is no such lesson or step.' });
  };
}
