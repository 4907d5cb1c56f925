// A plot in a card: draws it at its size, with a legend that hides curves.

import type { LegendEntry, Plot, Theme, View, Zoom } from '../viewer.ts';
import { button, el, setText } from './dom.ts';
import { offerDownloads } from './plot-download.ts';
import { followPointer, swatch } from './plot-pointer.ts';

export class PlotView {
  readonly element: HTMLElement;
  /** For controls that lie on the plot, which `onDraw` puts in their places. */
  readonly overlay = el('div', { class: 'overlay' });
  onDraw: ((plot: Plot, view: View) => void) | undefined;
  private readonly title = el('strong');
  private readonly legend = el('div', { class: 'legend' });
  private readonly drawing = el('div', { class: 'drawing' });
  private readonly area = el('div', { class: 'area' }, this.drawing, this.overlay);
  private readonly unzoom: HTMLElement;
  private readonly save: HTMLElement;
  private plot: Plot | undefined;
  private legendKey = '';
  private drawPending = false;
  private view: View = {
    width: 0,
    height: 0,
    theme: 'light',
    hidden: [],
    zoom: undefined,
    standalone: false,
  };

  /** `tools` go beside the download button. */
  constructor(testId: string, ...tools: HTMLElement[]) {
    this.unzoom = button('Reset zoom', () => {
      this.zoom(undefined);
    });
    this.unzoom.hidden = true;
    this.save = button('↓', () => {
      if (this.plot) offerDownloads(this.plot, this.view);
    });
    Object.assign(this.save, { className: 'save', title: 'Save as SVG, PNG or CSV' });
    const toolbar = el('div', { class: 'tools' }, this.unzoom, ...tools, this.save);
    const caption = el('figcaption', {}, this.title, this.legend, toolbar);
    this.element = el('figure', { class: 'card plot', 'data-testid': testId }, caption, this.area);
    followPointer(this.area, {
      seen: () => (this.plot ? { plot: this.plot, view: this.view } : undefined),
      zoom: (zoom) => {
        this.zoom(zoom);
      },
    });
    new ResizeObserver(() => {
      this.change({ width: this.area.clientWidth, height: this.area.clientHeight });
    }).observe(this.area);
  }

  show(plot: Plot, theme: Theme): void {
    this.plot = plot;
    setText(this.title, plot.title);
    this.save.ariaLabel = `Save ${plot.title} plot`;
    this.change({ theme });
  }

  zoom(zoom: Zoom | undefined): void {
    this.unzoom.hidden = zoom === undefined;
    this.change({ zoom });
  }

  /** Each plot is drawn in a task of its own, so that none of them is long. */
  private change(change: Partial<View>): void {
    this.view = { ...this.view, ...change };
    if (this.drawPending) return;
    this.drawPending = true;
    setTimeout(() => {
      this.drawPending = false;
      this.draw();
    });
  }

  private draw(): void {
    if (!this.plot || this.view.width === 0) return;
    const entries = this.plot.legend(this.view);
    const key = JSON.stringify(entries);
    if (key !== this.legendKey) this.legend.replaceChildren(...entries.map((e) => this.key(e)));
    this.legendKey = key;
    // The renderer escapes every text that it writes.
    this.drawing.innerHTML = this.plot.svg(this.view);
    this.onDraw?.(this.plot, this.view);
  }

  private key({ name, colour, mark }: LegendEntry): HTMLElement {
    const toggle = () => {
      const others = this.view.hidden.filter((hidden) => hidden !== name);
      const showing = others.length < this.view.hidden.length;
      key.ariaPressed = String(showing);
      this.change({ hidden: showing ? others : [...others, name] });
    };
    const pressed = String(!this.view.hidden.includes(name));
    const key = button(swatch(colour, mark), toggle, { class: 'key', 'aria-pressed': pressed });
    key.append(name);
    return key;
  }
}
