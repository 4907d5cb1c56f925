// Saving a waveform in a chosen format, or a model as code, and what there is to say afterwards.

import { useMemo, useState } from 'preact/hooks';
import type { Fit } from '../app/result.ts';
import { hasSameFiles } from '../app/source.ts';
import { loadExports } from '../modules.ts';
import { waveformFormats } from '../viewer.ts';
import type { Waveform, WaveformFormat } from '../worker/protocol.ts';
import { app } from './app.ts';
import { ErrorNotice, download, typeset, useAttempt } from './parts.tsx';

/** Saves a model as the function or the table that `name` ends in. */
export async function saveCode({ value }: Fit, name: string, bits?: number): Promise<void> {
  download(
    name,
    (await loadExports())(value.modelFile() ?? '', name.slice(name.lastIndexOf('.') + 1), bits),
  );
}

/** It proposes the type that the input of `fit` was read as, since the generator has played that. */
export function useWaveformSaver(label: string, fit?: Fit) {
  const formats = useMemo(waveformFormats, []).map(([extension, type, name]) => ({
    value: `${extension} ${type}`.trim(),
    type,
    name,
  }));
  const check = app.check.value;
  const rawType =
    fit && check && hasSameFiles(check.source, fit.source) ? check.rawType : undefined;
  const [chosen, choose] = useState<string>();
  const format =
    chosen ?? (formats.find(({ type }) => type === rawType) ?? formats[0])?.value ?? '';
  const [saved, setSaved] = useState<Waveform>();
  const [problem, attempt] = useAttempt();

  const option = ({ value, name }: (typeof formats)[number]) => (
    <option value={value}>{name}</option>
  );
  const select = (
    <select
      aria-label={label}
      value={format}
      onChange={({ currentTarget }) => choose(currentTarget.value)}
    >
      {formats.filter(({ type }) => !type).map(option)}
      <optgroup label="Raw I/Q, with no header">
        {formats.filter(({ type }) => type).map(option)}
      </optgroup>
    </select>
  );
  const messages = (
    <>
      <ErrorNotice problem={problem} />
      {!problem && saved?.caveat && (
        <p class="notice" role="status">
          {typeset(saved.caveat)}
        </p>
      )}
      {!problem && saved && (
        <p class="hint" role="status">
          {typeset(saved.about)}
        </p>
      )}
    </>
  );
  const save = (make: (format: WaveformFormat) => Promise<Waveform>) =>
    attempt(async () => {
      const [extension = '', type = ''] = format.split(' ');
      const waveform = await make([extension, type]);
      for (const file of waveform.files) download(file.name, file);
      setSaved(waveform);
    });
  return { select, messages, save, attempt, problem };
}
