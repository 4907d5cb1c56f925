// Export: what can be taken away from a fit.

import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { openFiles } from '../app/captures.ts';
import { fileName, heldBack, makeWaveform } from '../app/exports.ts';
import { setPlayback } from '../app/fits.ts';
import { canResume, type Fit } from '../app/result.ts';
import { given } from '../app/source.ts';
import { app } from './app.ts';
import { Fields, settingsForm } from './field.tsx';
import { htmlReport } from './html-report.tsx';
import { OutOfDate } from './notices.tsx';
import { CheckBox, ErrorNotice, FilesButton, download, useAttempt } from './parts.tsx';
import { saveCode, useWaveformSaver } from './saving.tsx';

function Section({
  title,
  about,
  children,
}: {
  title: string;
  about: string;
  children: ComponentChildren;
}) {
  return (
    <section>
      <h3>{title}</h3>
      <p class="hint">{about}</p>
      {children}
    </section>
  );
}

function WaveformSection({ fit }: { fit: Fit }) {
  const { select, messages, save, problem } = useWaveformSaver('Waveform format', fit);
  const [ownEnds, setOwnEnds] = useState<string>();
  const predictedEnds = given(fit.choices, 'ends') ?? 'loop';
  const isPredicted = fit.value.hasPredistorter && fit.value.isFitted;
  // A prediction follows the playback, or else holds it fixed for its own signal.
  const isRevised = isPredicted && canResume(fit);
  const ends = isRevised && !app.isBusy.value ? predictedEnds : (ownEnds ?? predictedEnds);
  const toggleEnds = () => {
    setOwnEnds(ends === 'loop' ? 'zero' : 'loop');
    if (isRevised) void setPlayback(app, ends === 'loop' ? 'zero' : 'loop');
  };
  const make = (signal?: File[]) =>
    save((format) => makeWaveform(app, fit, { format, signal, ends }));
  const isUnpredicted = isPredicted && !isRevised && ends !== predictedEnds;
  const reason =
    heldBack(fit) ??
    (isUnpredicted ? 'Its own waveform was predicted for the other playback.' : undefined);
  const [title, about] = fit.value.hasPredistorter
    ? ['Predistorted waveform', 'In the input’s units. Play it at the same scale as the input.']
    : ['Model output', 'In the output’s units and timing.'];
  const wanted = fit.source.round ? 'Open the original signal' : 'Open its files';
  const isWaiting = app.isBusy.value || app.opening.value !== undefined;
  return (
    <Section title={title} about={about}>
      <div class="row">
        {select}
        <button class="primary" disabled={reason !== undefined || isWaiting} onClick={() => make()}>
          Download waveform
        </button>
        <FilesButton take={make}>Apply to another signal</FilesButton>
      </div>
      <CheckBox
        label="It is played in a loop, so join its end to its start"
        isOn={ends === 'loop'}
        toggle={toggleEnds}
      />
      {reason && (
        <div class="notice row">
          <p>{reason}</p>
          {!fit.source.files && (
            <FilesButton take={(files) => openFiles(app, files)}>{wanted}</FilesButton>
          )}
        </div>
      )}
      <ErrorNotice
        problem={app.trouble.value?.place === 'capture' ? app.trouble.value : undefined}
      />
      {messages}
      {problem?.code === 'needs-rate' && (
        <Fields fields={settingsForm.value.fields.filter(({ name }) => name === 'sample-rate')} />
      )}
    </Section>
  );
}

function ReducedInput({ fit }: { fit: Fit }) {
  const { select, messages, save } = useWaveformSaver('Format of the input', fit);
  const make = () => save((format) => makeWaveform(app, fit, { format, isInput: true }));
  return (
    <>
      <p class="notice">The functions do not reduce the crest factor, so they need this input.</p>
      <div class="row">
        {select}
        <button disabled={heldBack(fit) !== undefined} onClick={make}>
          Crest-reduced input
        </button>
      </div>
      {messages}
    </>
  );
}

export function Export() {
  const [problem, attempt] = useAttempt();
  const fit = app.fit.value;
  if (!fit?.value.hasModel) return <p>What is shown now has no model. Press Run to make one.</p>;
  const saveAs = (stem: string, extension: string, text: string) =>
    download(`${fileName(fit, stem)}.${extension}`, text);
  const saves = (label: string, action: () => unknown) => (
    <button onClick={() => attempt(action)}>{label}</button>
  );
  return (
    <>
      <OutOfDate isRepeat />
      {fit.value.isPartial && (
        <p class="notice warning">This is a partial result: its run was stopped.</p>
      )}
      <WaveformSection fit={fit} />
      <Section title="Model" about="Open the file here again or give it to the dpd command.">
        <div class="row">
          {saves('Model file', () => saveAs('model', 'json', fit.value.modelFile() ?? ''))}
          {saves('NumPy function', () => saveCode(fit, 'dpd_model', 'py'))}
          {saves('MATLAB / Octave function', () => saveCode(fit, 'dpd_model', 'm'))}
        </div>
        {fit.value.reducesCrest && <ReducedInput fit={fit} />}
        <ErrorNotice problem={problem} />
      </Section>
      <Section title="Report" about="Figures, plots and settings in one file.">
        <div class="row">
          {saves('HTML report', () => saveAs('report', 'html', htmlReport(fit.value)))}
        </div>
      </Section>
    </>
  );
}
