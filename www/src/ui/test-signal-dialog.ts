// Makes a waveform for someone who has an amplifier and nothing to play.

import type { App } from '../app/app.ts';
import { makeTestSignal } from '../app/models.ts';
import { openDialog } from './dialog.ts';
import { button, byId, el } from './dom.ts';
import { waveformSaver } from './waveform-saver.ts';

const STANDARDS = { nr: 'NR', lte: 'LTE', wifi: 'Wi-Fi', none: 'None' };

function openTestSignalDialog(app: App): void {
  const standard = el('select', {}, ...Object.entries(STANDARDS).map(([value, label]) => el('option', { value }, label)));
  const number = (value: string, placeholder = '') => el('input', { type: 'text', inputmode: 'decimal', value, placeholder });
  const [width, carriers, rate, papr] = [number('20'), number('1'), number('', 'auto'), number('', 'not reduced')];
  const controls = {
    Standard: standard,
    'Channel width (MHz)': width,
    Carriers: carriers,
    'Sample rate (MS/s)': rate,
    'Crest factor (dB)': papr,
  };
  const fields = Object.entries(controls).map(([label, control]) => el('label', { class: 'field' }, el('span', { class: 'hint' }, label), control));
  // What is no number goes on as it was typed, for the message to quote.
  const hertz = (text: string, times = 1) => (Number(text) ? String(Number(text) * times * 1e6) : text);
  const query = () =>
    new URLSearchParams({
      standard: standard.value,
      bandwidth: hertz(width.value, Number(carriers.value) || 1),
      carriers: carriers.value,
      'sample-rate': hertz(rate.value),
      papr: papr.value,
    }).toString();
  const { format, messages, save } = waveformSaver(app);
  const make = button('Download test signal', () => save((chosen) => makeTestSignal(app, query(), chosen)), { class: 'primary' });
  const about = 'Band-limited OFDM with a standard’s widths, which loops without a seam. Play it, capture the output, and open both files here.';
  openDialog('Test signal', el('p', {}, about), el('div', { class: 'fields' }, ...fields), el('div', { class: 'row' }, format, make), ...messages);
}

export function mountTestSignal(app: App): void {
  const control = byId('test-signal', HTMLButtonElement);
  control.addEventListener('click', () => {
    openTestSignalDialog(app);
  });
  // During a run the worker is busy.
  app.store.watch(['run'], () => (control.disabled = app.store.busy));
}
