// Saving a waveform in a chosen format, or a model as code, and what there is to say afterwards.

import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { fileName } from '../app/exports.ts';
import type { Fit } from '../app/result.ts';
import { hasSameFiles } from '../app/source.ts';
import { loadExports } from '../modules.ts';
import { waveformFormats } from '../viewer.ts';
import type { Waveform, WaveformFormat } from '../worker/protocol.ts';
import { app } from './app.ts';
import { withLabels } from './field.tsx';
import { ErrorNotice, download, typeset, useAttempt } from './parts.tsx';

/** Saves a model as the function or the table that `extension` stands for. */
export async function saveCode(fit: Fit, stem: string, extension: string, bits?: number) {
  const code = (await loadExports())(fit.value.modelFile() ?? '', extension, bits);
  // Other programs call a function by the name of its file.
  download(`${extension === 'csv' ? fileName(fit, stem) : stem}.${extension}`, code);
}

const isDoubtful = ({ findings }: Waveform) => findings.some(({ severity }) => severity !== 'info');

function Findings({ findings }: Waveform) {
  return (
    <>
      {findings.map(({ severity, message }) => (
        <p class={severity === 'info' ? 'hint' : 'notice warning'}>
          {typeset(withLabels(message))}
        </p>
      ))}
    </>
  );
}

interface QuestionProps {
  waveform: Waveform;
  save: () => void;
  cancel: () => void;
}

/** A waveform goes into an amplifier, so one that may be harmful is saved only on request. */
function Question({ waveform, save, cancel }: QuestionProps) {
  const safe = useRef<HTMLButtonElement>(null);
  useLayoutEffect(() => {
    const asker = document.activeElement as HTMLElement | null;
    safe.current?.focus();
    return () => asker?.focus({ preventScroll: true });
  }, []);
  return (
    <div class="stack" role="alert" data-testid="doubt">
      <Findings {...waveform} />
      <div class="row">
        <strong>Nothing has been saved yet.</strong>
        <button onClick={save}>Save anyway</button>
        <button ref={safe} onClick={cancel}>
          Cancel
        </button>
      </div>
    </div>
  );
}

function Saved(waveform: Waveform) {
  return (
    <div class="stack" role="status">
      <Findings {...waveform} />
      <p class="notice">{typeset(waveform.caveat ?? '')}</p>
      <p class="hint">{typeset(waveform.about)}</p>
    </div>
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
  const [made, setMade] = useState<{ of?: Fit['value']; waveform: Waveform; isSaved: boolean }>();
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
  const write = (waveform: Waveform) => {
    for (const file of waveform.files) download(file.name, file);
    setMade({ of: fit?.value, waveform, isSaved: true });
  };
  const forget = () => setMade(undefined);
  const save = (make: (format: WaveformFormat) => Promise<Waveform>) =>
    attempt(async () => {
      forget();
      const [extension = '', type = ''] = format.split(' ');
      const waveform = await make([extension, type]);
      if (isDoubtful(waveform)) setMade({ of: fit?.value, waveform, isSaved: false });
      else write(waveform);
    });
  // What was said of another predistorter's waveform no longer holds.
  const { waveform, isSaved } = (made?.of === fit?.value ? made : undefined) ?? {};
  const messages = (
    <>
      <ErrorNotice problem={problem} />
      {waveform && isSaved && <Saved {...waveform} />}
      {waveform && !isSaved && (
        <Question waveform={waveform} save={() => write(waveform)} cancel={forget} />
      )}
    </>
  );
  return { select, messages, save, attempt, problem };
}
