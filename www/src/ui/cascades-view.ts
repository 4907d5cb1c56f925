// The cascade as a diagram. Choosing a block shows what it has learnt.

import type { App } from '../app/app.ts';
import { Cascades, type Diagram } from '../viewer.ts';
import { button, byId, el } from './dom.ts';
import { PlotView } from './plot-view.ts';
import { whileInView } from './visibility.ts';

export function mountCascades({ store }: App): void {
  const views = [new PlotView('table-gain'), new PlotView('filters')];
  byId('block-plots').append(...views.map((view) => view.element));
  let cascades: Cascades | undefined;
  let chosen = { cascade: 0, block: 0 };
  let drawn = '';

  function showChosen(): void {
    cascades?.plots(chosen.cascade, chosen.block).forEach((plot, at) => {
      views[at]?.show(plot, store.state.theme);
    });
    for (const block of byId('diagrams').querySelectorAll('button')) {
      block.ariaPressed = String(block.value === [chosen.cascade, chosen.block].join());
    }
  }

  function diagram({ name, blocks, skips }: Diagram, cascade: number): HTMLElement {
    const layers = skips.map((skip, layer) => {
      const buttons = Array.from({ length: blocks }, (_, at) => {
        const block = layer * blocks + at;
        const label = blocks > 1 ? `${String(layer + 1)}.${String(at + 1)}` : String(layer + 1);
        const choose = () => {
          chosen = { cascade, block };
          showChosen();
        };
        const value = [cascade, block].join();
        return button(label, choose, { value, 'aria-label': `${name} block ${label}` });
      });
      return el('div', { class: skip ? 'layer skips' : 'layer' }, ...buttons);
    });
    const [input, output] = [el('span', { class: 'port' }, 'in'), el('span', { class: 'port' }, 'out')];
    const chain = el('div', { class: 'chain' }, input, ...layers, output);
    return el('div', { class: 'diagram scrolls' }, el('strong', {}, name), chain);
  }

  whileInView(store, byId('cascades'), ['shown', 'query', 'theme'], ({ shown, query }) => {
    if (!shown) return;
    cascades = new Cascades(shown, query);
    const diagrams = cascades.diagrams();
    if (JSON.stringify(diagrams) !== drawn) {
      drawn = JSON.stringify(diagrams);
      chosen = { cascade: 0, block: 0 };
      byId('diagrams').replaceChildren(...diagrams.map(diagram));
    }
    showChosen();
  });
}
