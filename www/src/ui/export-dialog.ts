// Export: what can be taken away from a fit.

import type { App } from '../app/app.ts';
import { makeWaveform } from '../app/models.ts';
import { given } from '../app/source.ts';
import { isFitView } from '../app/studies.ts';
import type { FitResult } from '../viewer.ts';
import { saveCode } from './code-saver.ts';
import { openDialog } from './dialog.ts';
import { button, byId, download, el, errorNotice, filesButton } from './dom.ts';
import { htmlReport } from './html-report.ts';
import { waveformSaver } from './waveform-saver.ts';

function section(title: string, about: string, ...controls: HTMLElement[]): HTMLElement {
  const row = el('div', { class: 'row' }, ...controls);
  return el('section', {}, el('h3', {}, title), el('p', { class: 'hint' }, about), row);
}

function loopChoice(app: App): HTMLElement {
  const box = el('input', { type: 'checkbox' });
  box.checked = given(app.store.state.query, 'ends') !== 'zero';
  box.addEventListener('change', () => {
    app.set('ends', box.checked ? '' : 'zero');
  });
  return el('label', { class: 'row' }, box, 'It is played in a loop, so join its end to its start');
}

function waveformSection(app: App, shown: FitResult, model: string): HTMLElement {
  const { format, messages, save } = waveformSaver(app);
  const make = (signal?: File[]) => save((chosen) => makeWaveform(app, model, chosen, signal));
  const own = button('Download waveform', () => make(), { class: 'primary' });
  own.disabled = app.lacksCapture;
  const [title, about] = shown.hasPredistorter
    ? ['Predistorted waveform', 'In the input’s units. Play it at the same scale as the input.']
    : ['Model output', 'In the output’s units and timing.'];
  const element = section(title, about, format, own, filesButton('Apply to another signal', make));
  element.append(loopChoice(app), ...messages);
  return element;
}

function openExportDialog(app: App, shown: FitResult, model: string): void {
  const saves = (label: string, name: string, content: () => string) =>
    button(label, () => {
      download(name, content());
    });
  const error = errorNotice();
  openDialog(
    'Take it away',
    waveformSection(app, shown, model),
    section(
      'Model',
      'Open the file here again or give it to the dpd command. The functions need nothing else.',
      saves('Model file', 'model.json', () => model),
      button('NumPy function', () => saveCode(model, 'dpd_model.py', error)),
      button('MATLAB / Octave function', () => saveCode(model, 'dpd_model.m', error)),
    ),
    error,
    section(
      'Report',
      'Figures, plots and settings in one file.',
      saves('HTML report', 'report.html', () => htmlReport(shown)),
    ),
  );
}

export function mountExport(app: App): void {
  const control = byId('export', HTMLButtonElement);
  control.addEventListener('click', () => {
    const { shown } = app.store.state;
    const model = shown?.modelFile();
    if (shown && model) openExportDialog(app, shown, model);
  });
  // During a run the worker is busy, and the model is about to change.
  app.store.watch(['shown', 'run', 'query'], (state) => {
    control.disabled = !state.shown?.hasModel || app.store.busy;
    control.hidden = !isFitView(state);
  });
}
