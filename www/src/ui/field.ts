// One setting as a labelled control.

import type { Field } from '../viewer.ts';
import { messageOf } from '../errors.ts';
import { el, errorNotice, say, setText } from './dom.ts';

export interface Slider {
  min: number;
  max: number;
  step: number;
}

export interface FieldView {
  element: HTMLElement;
  show: (field: Field) => void;
}

function select({ choices }: Field): HTMLSelectElement {
  const control = el('select');
  let parent: HTMLElement = control;
  for (const { value, label, heading } of choices) {
    if (heading && parent.getAttribute('label') !== heading) {
      parent = control.appendChild(el('optgroup', { label: heading }));
    }
    parent.append(el('option', { value }, label));
  }
  return control;
}

function input({ range }: Field, slider: Slider | undefined): HTMLInputElement {
  if (slider) {
    const [min, max, step] = [String(slider.min), String(slider.max), String(slider.step)];
    return el('input', { type: 'range', min, max, step });
  }
  const inputmode = range?.whole ? 'numeric' : 'text';
  return el('input', { type: 'text', inputmode, placeholder: 'auto', autocomplete: 'off' });
}

let made = 0;

/** `set` throws if it refuses the value, and the reason is shown beside the control. */
export function fieldView(field: Field, set: (value: string) => void, slider?: Slider): FieldView {
  const control = field.choices.length > 0 ? select(field) : input(field, slider);
  const id = `setting-${String(made++)}`;
  Object.assign(control, { id, name: field.name, title: field.help });
  const reading = el('span', { class: 'reading', 'aria-hidden': 'true' });
  const error = errorNotice();
  const complain = (message: string) => {
    say(error, message);
    control.ariaInvalid = String(message !== '');
  };
  control.addEventListener(slider ? 'input' : 'change', () => {
    try {
      set(control.value);
      complain('');
    } catch (refusal) {
      complain(messageOf(refusal));
    }
  });

  let shown: string | undefined;
  const label = el('label', { for: id, title: field.help }, field.label, reading);
  return {
    element: el('div', { class: 'field' }, label, control, error),
    show({ value }) {
      if (value === shown) return;
      shown = control.value = value;
      complain('');
      if (slider) setText(reading, value);
    },
  };
}
