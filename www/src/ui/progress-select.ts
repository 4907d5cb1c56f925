// Chooses what a convergence plot is drawn against.

import type { Progress } from '../viewer.ts';
import { el } from './dom.ts';

const LABELS: Record<Progress, string> = {
  seconds: 'time',
  iterations: 'iterations',
  passes: 'passes',
};

export function progressSelect(onChange: () => void): { element: HTMLSelectElement; value: Progress } {
  const options = Object.entries(LABELS).map(([value, label]) => el('option', { value }, label));
  const element = el('select', { 'aria-label': 'Horizontal axis' }, ...options);
  element.addEventListener('change', onChange);
  return {
    element,
    get value() {
      return element.value as Progress;
    },
  };
}
