// Makes a waveform for someone who has an amplifier and nothing to play.

import { useState } from 'preact/hooks';
import { makeTestSignal } from '../app/exports.ts';
import { app } from './app.ts';
import { useWaveformSaver } from './saving.tsx';

const STANDARDS = { nr: 'NR', lte: 'LTE', wifi: 'Wi-Fi', none: 'None' };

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
          Standard
          <select {...bound('standard')}>
            {Object.entries(STANDARDS).map(([value, name]) => (
              <option value={value}>{name}</option>
            ))}
          </select>
        </label>
        {number('Channel width (MHz)', 'width')}
        {number('Carriers', 'carriers')}
        {number('Sample rate (MS/s)', 'rate', 'auto')}
        {number('Crest factor (dB)', 'papr', 'not reduced')}
      </div>
      <div class="row">
        {select}
        <button
          class="primary"
          onClick={() => save((format) => makeTestSignal(app, query, format))}
        >
          Download test signal
        </button>
      </div>
      {messages}
    </>
  );
}
