// Makes a waveform for someone who has an amplifier and nothing to play.

import { useState } from 'preact/hooks';
import { makeTestSignal } from '../app/exports.ts';
import { problemOf, refusal } from '../errors.ts';
import type { WaveformFormat } from '../worker/protocol.ts';
import { app } from './app.ts';
import { withLabels, type Labelled } from './field.tsx';
import { useWaveformSaver } from './saving.tsx';

const STANDARDS = { nr: 'NR', lte: 'LTE', wifi: 'Wi-Fi', none: 'None' };

const LABELS = {
  standard: 'Standard',
  bandwidth: 'Channel width (MHz)',
  carriers: 'Carriers',
  'sample-rate': 'Sample rate (MS/s)',
  papr: 'Crest factor (dB)',
};
const FIELDS: Labelled[] = Object.entries(LABELS).map(([name, label]) => ({
  name,
  label,
  choices: Object.entries(STANDARDS).map(([value, label]) => ({ value, label })),
}));

/** An error names this dialog's fields. */
async function make(query: string, format: WaveformFormat) {
  return makeTestSignal(app, query, format).catch((error: unknown) => {
    const { code, message } = problemOf(error);
    throw refusal(code, withLabels(message.replace(/^The setting “(.*?)”/, '`$1`'), FIELDS));
  });
}

/** What is no number goes on as it was typed, for the message to quote. */
const hertz = (text: string, times = 1) =>
  Number(text) ? String(Number(text) * times * 1e6) : text;

export function TestSignal() {
  const [texts, setTexts] = useState({
    standard: 'nr',
    width: '20',
    carriers: '1',
    rate: '',
    papr: '',
  });
  const { select, messages, save } = useWaveformSaver('Waveform format');
  const bound = (name: keyof typeof texts) => ({
    value: texts[name],
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) =>
      setTexts({ ...texts, [name]: currentTarget.value }),
  });
  const number = (label: string, name: keyof typeof texts, placeholder = '') => (
    <label class="field">
      {label}
      <input type="text" inputMode="decimal" placeholder={placeholder} {...bound(name)} />
    </label>
  );
  const { standard, width, carriers, rate, papr } = texts;
  const bandwidth = hertz(width, Number(carriers) || 1);
  const query = new URLSearchParams({
    standard,
    carriers,
    papr,
    bandwidth,
    'sample-rate': hertz(rate),
  }).toString();
  return (
    <>
      <p>
        Band-limited OFDM with a standard’s widths, which loops without a seam. Play it, capture it,
        and open both here.
      </p>
      <div class="fields">
        <label class="field">
          {LABELS.standard}
          <select {...bound('standard')}>
            {Object.entries(STANDARDS).map(([value, name]) => (
              <option value={value}>{name}</option>
            ))}
          </select>
        </label>
        {number(LABELS.bandwidth, 'width')}
        {number(LABELS.carriers, 'carriers')}
        {number(LABELS['sample-rate'], 'rate', 'auto')}
        {number(LABELS.papr, 'papr', 'not reduced')}
      </div>
      <div class="row">
        {select}
        <button class="primary" onClick={() => save((format) => make(query, format))}>
          Download test signal
        </button>
      </div>
      {messages}
    </>
  );
}
