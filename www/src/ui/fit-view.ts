// The result of a fit: figures, plots and what they mean.

import type { App } from '../app/app.ts';
import type { Notice, Picture } from '../viewer.ts';
import { spectrumWithEditor } from './channel-editor.ts';
import { byId, el, setText } from './dom.ts';
import { figuresIn } from './figures.ts';
import { PlotView } from './plot-view.ts';
import { progressSelect } from './progress-select.ts';

function noteView({ severity, message }: Notice): HTMLElement {
  return el('p', { class: severity === 'info' ? 'hint' : `notice ${severity}` }, message);
}

export function mountFitView(app: App): void {
  const { store } = app;
  const showFigures = figuresIn(byId('figures'));
  const progress = progressSelect(() => {
    convergence.zoom(undefined);
    show();
  });
  const convergence = new PlotView('convergence', progress.element);
  const plots = new Map<Picture, PlotView>([
    ['spectrum', spectrumWithEditor(app)],
    ['convergence', convergence],
    ['am-am', new PlotView('am-am')],
    ['am-pm', new PlotView('am-pm')],
  ]);
  for (const [picture, { element }] of plots) {
    byId(picture === 'spectrum' ? 'spectrum' : 'small-plots').append(element);
  }

  let fingerprint: string | undefined;
  function show(): void {
    const { shown, overlays, theme } = store.state;
    if (!shown) return;
    const summary = shown.summary();
    showFigures(summary.figures);
    setText(byId('verdict'), summary.verdict);
    byId('notes').replaceChildren(...summary.notes.map(noteView));
    setText(byId('source'), summary.source);
    setText(byId('run-line'), summary.run);
    for (const [picture, view] of plots) {
      if (shown.fingerprint !== fingerprint) view.zoom(undefined);
      const plot = shown.plot(picture, progress.value);
      if (picture === 'spectrum' || picture === 'convergence') {
        overlays.forEach(({ name, result }, at) => {
          plot.underlay(result.plot(picture, progress.value), name, at);
        });
      }
      view.show(plot, theme);
    }
    fingerprint = shown.fingerprint;
  }
  store.watch(['shown', 'overlays', 'theme'], show);
}
