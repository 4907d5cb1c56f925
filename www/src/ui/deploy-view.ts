// The step Deploy: the trade-off, the word length, and the files that hardware loads.

import type { App } from '../app/app.ts';
import { makeWaveform } from '../app/models.ts';
import type { Offer } from '../viewer.ts';
import { saveCode } from './code-saver.ts';
import { arrange, button, byId, el, errorNotice, say, setText } from './dom.ts';
import { PlotView } from './plot-view.ts';
import { waveformSaver } from './waveform-saver.ts';

const WORD_LENGTHS = [16, 15, 14, 13, 12, 11, 10, 9, 8];

/** A button on each point of the plot. */
function mountTradeOff(app: App): void {
  const { store } = app;
  const view = new PlotView('trade-off');
  byId('trade-off-place').prepend(view.element);
  const buttons = new Map<string, HTMLButtonElement>();
  let offers: Offer[] = [];

  /** Points overlap, so a click goes to the one that is nearest to the pointer. */
  function take({ detail, clientX, clientY, currentTarget }: MouseEvent): void {
    const distance = (control: HTMLElement) => {
      const { x, y, width, height } = control.getBoundingClientRect();
      // The keyboard has no position.
      return detail === 0 ? Number(control !== currentTarget) : Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY);
    };
    const [nearest] = offers.toSorted((a, b) => distance(buttonOf(a)) - distance(buttonOf(b)));
    if (nearest && !store.busy) void app.deployer.take(nearest.kind, nearest.terms);
  }

  function buttonOf({ kind, terms, label, taken }: Offer): HTMLButtonElement {
    const key = `${kind} ${terms}`;
    const control = buttons.get(key) ?? el('button', { type: 'button', class: 'offer' });
    buttons.set(key, control);
    control.onclick = take;
    // The plot would take it for a zoom.
    control.onpointerdown = (event) => {
      event.stopPropagation();
    };
    // Not disabled, which would drop the keyboard's place.
    return Object.assign(control, { title: label, ariaLabel: label, ariaPressed: String(taken), ariaDisabled: String(store.busy) });
  }

  view.onDraw = (plot, seen) => {
    const places = plot.places(seen, offers.map(({ point }) => point));
    const shown = offers.flatMap((offer, at) => {
      const [control, place] = [buttonOf(offer), places[at]];
      if (place) Object.assign(control.style, { left: `${String(place[0])}px`, top: `${String(place[1])}px` });
      return place && !seen.hidden.includes(offer.curve) ? [control] : [];
    });
    arrange(view.overlay, shown);
  };

  store.watch(['tradeOff', 'shown', 'theme', 'run'], ({ tradeOff, shown, theme }) => {
    const plot = store.holdsShown ? tradeOff?.plot() : undefined;
    const waiting = store.busy ? 'Fitting polynomials and tables…' : 'Press Run to compare the sizes on this capture.';
    setText(byId('cheapest'), plot && !store.busy ? plot.summary : waiting);
    view.element.classList.toggle('stale', !plot);
    offers = (plot && shown && tradeOff?.offers(shown)) ?? [];
    if (plot) view.show(plot, theme);
  });
}

function mountFiles(app: App): void {
  const { store } = app;
  const bits = el('select', { 'aria-label': 'Word length' }, ...WORD_LENGTHS.map((value) => el('option', { value: String(value) }, `${String(value)} bits`)));
  const [error, { format, propose, messages, save }] = [errorNotice(), waveformSaver(app)];
  format.ariaLabel = 'File format';
  store.watch(['rawType', 'restored'], propose);
  const model = () => store.state.shown?.modelFile() ?? '';
  const controls = [
    button('C source', () => saveCode(model(), 'dpd_model.c', error, Number(bits.value)), { class: 'primary' }),
    button('Tables (CSV)', () => saveCode(model(), 'tables.csv', error, Number(bits.value))),
    button('Coefficients (CSV)', () => saveCode(model(), 'coefficients.csv', error)),
  ];
  const waveform = button('Fixed-point waveform', () => save((chosen) => makeWaveform(app, model(), chosen, undefined, Number(bits.value))));
  const losses = new PlotView('word-lengths');
  const rows = [el('div', { class: 'row' }, bits, ...controls), el('div', { class: 'row' }, format, waveform)];
  byId('word-lengths-place').append(losses.element);
  byId('deploy-files').append(el('div', { class: 'row apart' }, ...rows), error, ...messages);

  store.watch(['shown', 'theme', 'run', 'deploying'], ({ shown, theme, deploying }) => {
    if (!shown || !deploying) return;
    byId('deploy-files').hidden = !shown.hasFixedPoint;
    byId('deploy-advice').hidden = shown.hasFixedPoint;
    waveform.disabled = store.busy || app.lacksCapture;
    const plot = shown.wordLengths();
    losses.element.hidden = plot.isEmpty;
    losses.show(plot, theme);
  });
}

export function mountDeploy(app: App): void {
  const [section, opener] = [byId('deploy'), byId('open-deploy', HTMLButtonElement)];
  mountTradeOff(app);
  mountFiles(app);
  opener.addEventListener('click', () => {
    void app.deployer.open();
    section.scrollIntoView();
    section.focus({ preventScroll: true });
  });
  byId('close-deploy').addEventListener('click', () => {
    app.store.update({ deploying: false });
    opener.focus();
  });
  app.store.watch(['shown', 'run', 'deploying'], ({ shown, deploying }) => {
    opener.hidden = !shown?.hasPredistorter || (app.store.busy && !deploying);
    section.hidden = !deploying || !(shown?.hasPredistorter === true || app.store.busy);
    // What was chosen here changes the result, so that is said even while the step is closed.
    const sentences = shown?.summary().deployment.join(' ') ?? '';
    say(byId('deployment'), section.hidden ? '' : sentences);
    say(byId('deployed'), section.hidden ? sentences : '');
  });
}
