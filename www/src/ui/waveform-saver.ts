// The choice of a waveform's format, and what there is to say once it has been saved.

import type { App } from '../app/app.ts';
import { messageOf } from '../errors.ts';
import { waveformFormats } from '../viewer.ts';
import type { Waveform, WaveformFormat } from '../worker/protocol.ts';
import { download, el, errorNotice, say } from './dom.ts';

export interface WaveformSaver {
  format: HTMLElement;
  /** Chooses the type that the input was read as, since the generator has played that. */
  propose: () => void;
  messages: HTMLElement[];
  save: (make: (format: WaveformFormat) => Promise<Waveform>) => Promise<void>;
}

function formatChoice(): HTMLSelectElement {
  const raw = el('optgroup', { label: 'Raw I/Q, with no header' });
  const select = el('select', { 'aria-label': 'Waveform format' });
  for (const [extension, type, label] of waveformFormats()) {
    const option = el('option', { value: `${extension} ${type}`.trim() }, label);
    (type ? raw : select).append(option);
  }
  select.append(raw);
  return select;
}

export function waveformSaver(app: App): WaveformSaver {
  const [format, about] = [formatChoice(), el('p', { class: 'hint', role: 'status', hidden: '' })];
  const [error, caveat] = [errorNotice(), el('p', { class: 'notice', role: 'status', hidden: '' })];
  const propose = () => {
    const type = app.lacksCapture ? undefined : app.store.state.rawType;
    format.selectedIndex = Math.max(0, Array.from(format.options).findIndex(({ value }) => type && value.endsWith(` ${type}`)));
  };
  propose();
  return {
    format,
    propose,
    messages: [error, caveat, about],
    async save(make) {
      try {
        const [extension = '', type = ''] = format.value.split(' ');
        const waveform = await make([extension, type]);
        for (const file of waveform.files) download(file.name, file);
        say(caveat, waveform.caveat ?? '');
        say(about, waveform.about);
        say(error, '');
      } catch (refusal) {
        say(error, messageOf(refusal));
      }
    },
  };
}
