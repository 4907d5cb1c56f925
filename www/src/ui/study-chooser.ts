// Choosing a race's methods or a study, and its size and budget.

import type { App } from '../app/app.ts';
import { studyForm, toggledMethod, type Field, type Pick, type StudyForm } from '../viewer.ts';
import { messageOf } from '../errors.ts';
import { arrange, button, el, errorNotice, say, setText } from './dom.ts';
import { fieldView, type FieldView } from './field.ts';

/** Makes each key's view once, so that the focus survives a redraw. */
function cached<Item, View>(make: (item: Item) => View): (key: string, item: Item) => View {
  const views = new Map<string, View>();
  return (key, item) => {
    const view = views.get(key) ?? make(item);
    views.set(key, view);
    return view;
  };
}

/** A check box for each method, by family. */
function methodList(app: App, methods: Pick[]): { element: HTMLElement; show: (now: Pick[]) => void } {
  const error = errorNotice();
  const families = el('div', { class: 'families' });
  const family = cached((name: string) => families.appendChild(el('fieldset', {}, el('legend', {}, name))));
  const boxes = methods.map(({ name, label, about, heading }) => {
    const box = el('input', { type: 'checkbox' });
    box.addEventListener('change', () => {
      try {
        app.set('methods', toggledMethod(app.store.state.query, name));
      } catch (refusal) {
        box.checked = !box.checked;
        say(error, messageOf(refusal));
      }
    });
    family(heading, heading).append(el('label', { title: about }, box, label));
    return box;
  });
  return {
    element: el('details', {}, el('summary', {}, 'Pick methods'), families, error),
    show(now) {
      boxes.forEach((box, at) => (box.checked = now[at]?.chosen ?? false));
      say(error, '');
    },
  };
}

export function studyChooser(app: App): HTMLElement {
  const picks = el('div', { class: 'picks', role: 'group' });
  const [about, plan] = [el('p'), el('p', { class: 'hint', 'data-testid': 'study-plan' })];
  const fields = el('div', { class: 'study-fields' });
  const element = el('div', { class: 'card chooser' }, picks, about, fields, plan);
  let methods: ReturnType<typeof methodList> | undefined;

  const pickButton = cached(([setting, { name, label }]: [string, Pick]) =>
    button(label, () => {
      app.set(setting, name);
    }),
  );
  const fieldOf = cached((field: Field): FieldView => {
    const view = fieldView(field, (value) => {
      app.set(field.name, value);
    });
    view.element.classList.toggle('long', field.name === 'methods');
    return view;
  });

  function show(form: StudyForm): void {
    const race = form.kind === 'race';
    const setting = race ? 'methods' : 'study';
    picks.ariaLabel = race ? 'Races' : 'Studies';
    const buttons = form.picks.map((pick) => {
      const control = pickButton(`${setting} ${pick.name}`, [setting, pick]);
      control.ariaPressed = String(pick.chosen);
      return control;
    });
    arrange(picks, buttons);
    const controls = form.fields.map((field) => {
      const view = fieldOf(field.name, field);
      view.show(field);
      return view.element;
    });
    arrange(fields, controls);
    setText(about, form.about);
    setText(plan, `This run: ${form.plan}.`);
    if (race) {
      methods ??= methodList(app, form.methods);
      methods.show(form.methods);
    }
    arrange(element, [picks, about, ...(race && methods ? [methods.element] : []), fields, plan]);
  }

  app.store.watch(['query'], ({ query }) => {
    const form = studyForm(query);
    if (form.view !== 'fit') show(form);
  });
  return element;
}
