// The signal chain as a picture. Choosing a point shows the signal there.

import type { App } from '../app/app.ts';
import { sourceOf } from '../app/source.ts';
import { isFitView } from '../app/studies.ts';
import { messageOf } from '../errors.ts';
import { SignalChain, type FitResult } from '../viewer.ts';
import { button, byId, el, say, setText } from './dom.ts';
import { PlotView } from './plot-view.ts';

/** Each block, and what is seen at its output. */
const STAGES = [
  ['Signal', 'The waveform that is to be sent. Its rare peaks set how hard the amplifier can be driven.'],
  ['Crest reduction', 'Crest-factor reduction trims the peaks, at a cost in EVM. It is off until Deploy sets a crest factor.'],
  ['Predistorter', 'The drive is backed off, and its peaks are stretched by as much as the amplifier will compress them.'],
  ['Amplifier', 'The amplifier flattens peaks that come near saturation, which spreads power into the adjacent channels.'],
  ['Receiver', 'The receiver adds its noise. This is what a capture holds, and what the figures are of.'],
] as const;
const PREDISTORTER = 2;
const BYPASSED = 'Without predistortion the signal goes to the amplifier as it is.';

export function mountChain(app: App): void {
  const { store, bridge } = app;
  const [section, switched] = [byId('chain'), byId('predistortion', HTMLInputElement)];
  const views = [new PlotView('chain-spectrum'), new PlotView('chain-envelope')];
  byId('chain-plots').append(...views.map(({ element }) => element));
  const blocks = STAGES.map(([name], stage) =>
    button(name, () => {
      store.update({ probe: { ...store.state.probe, stage } });
    }),
  );
  byId('stages').append(...blocks.map((block) => el('li', {}, block)));
  switched.addEventListener('change', () => {
    store.update({ probe: { ...store.state.probe, isOn: switched.checked } });
  });

  let traced: { shown: FitResult; chain: SignalChain } | undefined;
  let [asked, inView] = [undefined as FitResult | undefined, false];

  function draw(): void {
    const { probe, theme } = store.state;
    const canSwitch = traced?.chain.hasPredistorter === true;
    const isOn = canSwitch && probe.isOn;
    Object.assign(switched, { checked: isOn, disabled: !canSwitch });
    blocks.forEach((block, stage) => (block.ariaPressed = String(stage === probe.stage)));
    blocks[PREDISTORTER]?.classList.toggle('bypassed', !isOn);
    setText(byId('stage-about'), probe.stage === PREDISTORTER && !isOn ? BYPASSED : (STAGES[probe.stage]?.[1] ?? ''));
    traced?.chain.plots(traced.shown, probe.stage, isOn).forEach((plot, at) => views[at]?.show(plot, theme));
  }

  /** It takes the worker a moment, so it waits until it is looked at and nothing runs. */
  async function trace(): Promise<void> {
    const { shown, run } = store.state;
    section.hidden = app.lacksCapture;
    if (!shown || shown === asked || !inView || !['ready', 'done'].includes(run) || !isFitView(store.state)) return;
    asked = shown;
    try {
      const json = await bridge.call('chain', { ...(await sourceOf(store.state)), isFitted: store.holdsShown }).reply;
      if (asked === shown) traced = { shown, chain: new SignalChain(json) };
      say(byId('chain-error'), '');
      draw();
    } catch (refusal) {
      if (store.state.shown === shown) say(byId('chain-error'), messageOf(refusal));
    }
  }

  new IntersectionObserver(
    (entries) => {
      inView = entries.at(-1)?.isIntersecting ?? false;
      void trace();
    },
    { rootMargin: '0px 0px -20px' },
  ).observe(section);
  store.watch(['shown', 'run', 'restored', 'files'], () => void trace());
  store.watch(['probe', 'theme'], draw);
}
