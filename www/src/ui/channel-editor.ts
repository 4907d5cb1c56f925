// Correcting the channel plan on the spectrum, by dragging its edges or by typing it.

import type { App } from '../app/app.ts';
import { exampleOf, given } from '../app/source.ts';
import { messageOf } from '../errors.ts';
import { ChannelHandles } from './channel-handles.ts';
import { button, el, errorNotice, say, setText } from './dom.ts';
import { PlotView } from './plot-view.ts';

/** The spectrum's plot, with the editor folded into it. */
export function spectrumWithEditor(app: App): PlotView {
  const list = el('input', { type: 'text', autocomplete: 'off', spellcheck: 'false' });
  const error = errorNotice();
  function set(channels: string): void {
    try {
      app.set('channels', channels);
      say(error, '');
    } catch (refusal) {
      say(error, messageOf(refusal));
    }
  }
  list.addEventListener('change', () => {
    set(list.value);
  });
  const handles = new ChannelHandles((edges) => {
    set(app.store.state.shown?.channelsSetting(edges) ?? '');
  });
  const guess = button('Guess again', () => {
    set('');
  });
  const label = el('label', {}, 'Drag an edge, or type each centre:width', list);
  const panel = el('div', { class: 'channel-editor' }, label, guess, error);

  let isOpen = false;
  const toggle = button('', () => {
    isOpen = !isOpen;
    show();
  });
  const spectrum = new PlotView('spectrum', toggle);
  spectrum.element.append(panel);
  spectrum.overlay.append(handles.element);
  spectrum.onDraw = (plot, view) => {
    handles.place(plot.xEnds(view));
  };

  function show(): void {
    const { state } = app.store;
    const [plan, example] = [state.shown?.plan(), exampleOf(state)];
    // A synthetic signal's channels are known, and a link has no capture to measure again.
    toggle.hidden = !plan || app.lacksCapture || (example !== undefined && !example.file);
    toggle.ariaExpanded = String(isOpen);
    panel.hidden = handles.element.hidden = toggle.hidden || !isOpen;
    setText(toggle, plan?.guessed ? 'Channels (guessed)' : 'Channels');
    if (!plan || !state.shown || panel.hidden) return;
    const stated = given(state.query, 'channels');
    handles.show(plan.edges, plan.unit);
    list.value = stated ?? state.shown.channelsSetting(plan.edges);
    guess.hidden = stated === undefined;
  }
  app.store.watch(['shown'], show);
  return spectrum;
}
