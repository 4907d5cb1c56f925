// The main figures.

import type { Figure } from '../viewer.ts';
import { arrange, el, setText } from './dom.ts';

function figureView({ id, label, meaning }: Figure) {
  const [before, value] = [el('span', { class: 'before' }), el('span', { 'data-testid': id })];
  const [unit, basis] = [el('span', { class: 'unit' }), el('p', { class: 'hint' })];
  const term = el('details', {}, el('summary', {}, label), el('p', { class: 'card' }, meaning));
  term.addEventListener('focusout', () => (term.open = false));
  const number = el('p', { class: 'number' }, before, value, ' ', unit);
  return {
    element: el('div', { class: 'card figure' }, term, number, basis),
    show(figure: Figure) {
      setText(before, figure.before === undefined ? '' : `${figure.before} → `);
      setText(value, figure.value);
      setText(unit, figure.unit);
      setText(basis, figure.basis);
    },
  };
}

/** Returns the function that shows figures in `parent`. */
export function figuresIn(parent: HTMLElement): (figures: Figure[]) => void {
  const views = new Map<string, ReturnType<typeof figureView>>();
  return (figures) => {
    const elements = figures.map((figure) => {
      // The first figure is ACLR, IMD3 or a mask's margin, as the signal calls for.
      const key = `${figure.id} ${figure.label}`;
      const view = views.get(key) ?? figureView(figure);
      views.set(key, view);
      view.show(figure);
      return view.element;
    });
    arrange(parent, elements);
  };
}
