// Which of the files' signals are the input and the output, each with a thumbnail of its spectrum.

import type { App } from '../app/app.ts';
import { exampleOf, given } from '../app/source.ts';
import type { Candidate } from '../viewer.ts';
import { button, byId, el } from './dom.ts';

const SVG = 'http://www.w3.org/2000/svg';

interface Side {
  elements: Element[];
  select: HTMLSelectElement;
  show: (candidates: Candidate[], name: string) => void;
}

function optionOf({ name, samples, real }: Candidate): HTMLElement {
  const size = `${samples.toLocaleString('en')}${real ? ' real' : ''} samples`;
  return el('option', { value: name }, `${name} (${size})`);
}

function side(role: 'input' | 'output', label: string): Side {
  const select = el('select', { id: `pair-${role}`, 'aria-label': `Amplifier ${role}` });
  const thumbnail = document.createElementNS(SVG, 'svg');
  const curve = thumbnail.appendChild(document.createElementNS(SVG, 'polyline'));
  thumbnail.setAttribute('role', 'img');
  thumbnail.setAttribute('aria-label', `Spectrum of the ${role}`);
  thumbnail.setAttribute('preserveAspectRatio', 'none');
  return {
    elements: [el('label', { for: select.id }, label), select, thumbnail],
    select,
    show(candidates, name) {
      const chosen = candidates.find((candidate) => candidate.name === name);
      const prompt = chosen ? [] : [el('option', { value: '' }, 'Choose…')];
      select.replaceChildren(...prompt, ...candidates.map(optionOf));
      select.value = select.title = chosen?.name ?? '';
      const heights = chosen?.preview ?? [];
      thumbnail.setAttribute('viewBox', `0 -1.1 ${String(heights.length)} 1.2`);
      curve.setAttribute('points', heights.map((height, at) => [at, -height].join()).join(' '));
    },
  };
}

export function mountPairChooser(app: App): void {
  const [input, output] = [side('input', 'In'), side('output', 'Out')];
  let shown = { input: '', output: '' };
  const choose = (first: string, second: string) => void app.captures.choosePair(first, second);
  // Taking the other side's signal is a swap.
  input.select.addEventListener('change', () => {
    const { value } = input.select;
    choose(value, value === shown.output ? shown.input : shown.output);
  });
  output.select.addEventListener('change', () => {
    const { value } = output.select;
    choose(value === shown.input ? shown.output : shown.input, value);
  });
  const name = 'Swap input and output';
  const swap = button(
    '⇅',
    () => {
      choose(shown.output, shown.input);
    },
    { 'aria-label': name, title: name },
  );
  byId('pair').append(...input.elements, swap, ...output.elements);

  app.store.watch(['selection', 'files', 'round'], (state) => {
    const { selection, query, files } = state;
    const isOwn = files.length > 0 && !exampleOf(state);
    byId('pair').hidden = !isOwn || !selection || selection.candidates.length < 2;
    if (!selection) return;
    const nameOf = (role: 'input' | 'output') => selection[role] || (given(query, role) ?? '');
    input.show(selection.candidates, nameOf('input'));
    output.show(selection.candidates, nameOf('output'));
    shown = { input: input.select.value, output: output.select.value };
  });
}
