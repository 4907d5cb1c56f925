// One setting as a labelled control.

import type { Field } from '../viewer.ts';
import { messageOf } from '../errors.ts';
import { button, el, errorNotice, say, setText } from './dom.ts';

export interface Slider {
  min: number;
  max: number;
  step: number;
}

/** For a synthetic example. The ranges are those worth playing with. */
export const SLIDERS: Record<string, Slider> = {
  drive: { min: -10, max: 8, step: 0.5 },
  'amplifier-memory': { min: 0, max: 2, step: 0.1 },
  noise: { min: -80, max: -20, step: 1 },
  'back-off': { min: -3, max: 10, step: 0.1 },
  crest: { min: 5, max: 13, step: 0.5 },
  carriers: { min: 1, max: 10, step: 1 },
  bandwidth: { min: 0.05, max: 0.5, step: 0.01 },
};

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

function input({ name, range }: Field, slider: Slider | undefined): HTMLInputElement {
  if (slider) {
    const [min, max, step] = [String(slider.min), String(slider.max), String(slider.step)];
    return el('input', { type: 'range', min, max, step });
  }
  const inputmode = range?.whole ? 'numeric' : 'text';
  return el('input', { type: 'text', inputmode, placeholder: name === 'papr' ? 'not reduced' : 'auto', autocomplete: 'off' });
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
  // A slider cannot be emptied, so one without a default gets a way back.
  const clear = button('auto', () => {
    set('');
  }, { class: 'clear', 'aria-label': 'Back to automatic', hidden: '' });
  return {
    element: el('div', { class: 'field' }, label, control, clear, error),
    show({ value }) {
      if (value === shown) return;
      shown = control.value = value;
      complain('');
      if (slider) setText(reading, value || 'auto');
      clear.hidden = !slider || !value || field.name !== 'back-off';
    },
  };
}
