// Under the first screen: the baselines, the rounds at the bench, the CCDF and the constellation.

import type { App } from '../app/app.ts';
import { openNextRound } from '../app/models.ts';
import { exampleOf } from '../app/source.ts';
import { byId, onFiles, say, table } from './dom.ts';
import { PlotView } from './plot-view.ts';
import { whileInView } from './visibility.ts';

function mountRoundControls(app: App): void {
  byId('play-round').addEventListener('click', () => void openNextRound(app));
  onFiles(byId('round-files', HTMLInputElement), (pair) => openNextRound(app, pair));
  app.store.watch(['shown', 'run', 'files', 'restored'], (state) => {
    const possible = state.shown?.hasPredistorter && !app.store.busy && !app.lacksCapture;
    const example = exampleOf(state);
    byId('play-round').hidden = !(possible && example && !example.file);
    byId('open-round').hidden = !(possible && !example);
  });
}

export function mountDetails(app: App): void {
  mountRoundControls(app);
  const plots = {
    rounds: new PlotView('rounds'),
    ccdf: new PlotView('ccdf'),
    constellation: new PlotView('constellation'),
  };
  byId('detail-plots').append(...Object.values(plots).map(({ element }) => element));

  whileInView(app.store, byId('details'), ['shown', 'theme'], ({ shown, theme }) => {
    if (!shown) return;
    const { comparison, caveat } = shown.summary();
    const [headings, ...rows] = comparison;
    byId('baselines').hidden = !headings;
    byId('comparison').replaceChildren(table('Models compared', headings ?? [], rows));
    say(byId('caveat'), caveat);
    for (const picture of ['rounds', 'ccdf', 'constellation'] as const) {
      const plot = picture === 'ccdf' ? shown.ccdf() : shown.plot(picture, 'seconds');
      plots[picture].element.hidden = plot.isEmpty;
      plots[picture].show(plot, theme);
    }
    byId('loop').hidden = plots.rounds.element.hidden;
  });
}
