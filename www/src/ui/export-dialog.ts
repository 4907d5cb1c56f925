// Export: what can be taken away from a fit.

import type { App } from '../app/app.ts';
import { makeWaveform } from '../app/models.ts';
import { given } from '../app/source.ts';
import { modelCode, waveformFormats, type FitResult } from '../viewer.ts';
import { messageOf } from '../errors.ts';
import { openDialog } from './dialog.ts';
import { button, byId, download, el, errorNotice, filesButton, say } from './dom.ts';
import { htmlReport } from './html-report.ts';

function section(title: string, about: string, ...controls: HTMLElement[]): HTMLElement {
  const row = el('div', { class: 'row' }, ...controls);
  return el('section', {}, el('h3', {}, title), el('p', { class: 'hint' }, about), row);
}

/** It starts at the type that the input was read as, since the generator has played that. */
function formatChoice({ store, lacksCapture }: App): HTMLSelectElement {
  const raw = el('optgroup', { label: 'Raw I/Q, with no header' });
  const select = el('select', { 'aria-label': 'Waveform format' });
  for (const [extension, type, label] of waveformFormats()) {
    const option = el('option', { value: `${extension} ${type}`.trim() }, label);
    option.selected = !lacksCapture && type === store.state.rawType;
    (type ? raw : select).append(option);
  }
  select.append(raw);
  return select;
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
  const [format, level] = [formatChoice(app), el('p', { class: 'hint', role: 'status', hidden: '' })];
  const [error, caveat] = [errorNotice(), el('p', { class: 'notice', role: 'status', hidden: '' })];
  async function make(signal?: File[]): Promise<void> {
    try {
      const [extension = '', type = ''] = format.value.split(' ');
      const waveform = await makeWaveform(app, model, [extension, type], signal);
      for (const file of waveform.files) download(file.name, file);
      say(caveat, waveform.caveat ?? '');
      say(level, waveform.level);
      say(error, '');
    } catch (refusal) {
      say(error, messageOf(refusal));
    }
  }
  const own = button('Download waveform', () => make(), { class: 'primary' });
  own.disabled = app.lacksCapture;
  const [title, about] = shown.hasPredistorter
    ? ['Predistorted waveform', 'In the input’s units. Play it at the same scale as the input.']
    : ['Model output', 'In the output’s units and timing.'];
  const element = section(title, about, format, own, filesButton('Apply to another signal', make));
  element.append(loopChoice(app), error, caveat, level);
  return element;
}

function openExportDialog(app: App, shown: FitResult, model: string): void {
  const saves = (label: string, name: string, content: () => string) =>
    button(label, () => {
      download(name, content());
    });
  openDialog(
    'Take it away',
    waveformSection(app, shown, model),
    section(
      'Model',
      'Open the file here again or give it to the dpd command. The functions need nothing else.',
      saves('Model file', 'model.json', () => model),
      saves('NumPy function', 'dpd_model.py', () => modelCode(model, 'py')),
      saves('MATLAB / Octave function', 'dpd_model.m', () => modelCode(model, 'm')),
    ),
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
  app.store.watch(['shown', 'run'], ({ shown }) => {
    control.disabled = !shown?.hasModel || app.store.busy;
  });
}
