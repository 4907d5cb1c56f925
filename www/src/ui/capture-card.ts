// Step 1: opening files, choosing an example, and what the check found.

import type { App } from '../app/app.ts';
import { isModelFile, openModel } from '../app/models.ts';
import { exampleOf, given } from '../app/source.ts';
import { examples, type Notice } from '../viewer.ts';
import { messageOf } from '../errors.ts';
import { button, byId, el, onFiles, say } from './dom.ts';
import { droppedFiles, withPath } from './folders.ts';
import { mountPairChooser } from './pair-chooser.ts';

/** The names of the measured examples that this build of the site has. */
declare const BUILT_EXAMPLES: string[];

function open(app: App, files: File[]): Promise<void> {
  const [first] = files;
  return first && isModelFile(files) ? openModel(app, first) : app.captures.openFiles(files);
}

function mountFileInputs(app: App): void {
  const input = byId('files', HTMLInputElement);
  onFiles(input, (files) => open(app, files));
  // Files may have been chosen while the program was loading.
  input.dispatchEvent(new Event('change'));
  onFiles(byId('folder', HTMLInputElement), (files) =>
    open(app, files.map((file) => withPath(file, file.webkitRelativePath))),
  );
}

function mountDropZone(app: App): void {
  const veil = byId('drop-veil');
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    veil.hidden = false;
  });
  addEventListener('dragleave', (event) => {
    if (!event.relatedTarget) veil.hidden = true;
  });
  addEventListener('drop', (event) => {
    veil.hidden = true;
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    droppedFiles(event.dataTransfer).then(
      (files) => open(app, files),
      (error: unknown) => {
        app.store.update({ captureError: messageOf(error) });
      },
    );
  });
}

function mountExamples(app: App): void {
  const offered = examples().filter(({ file }) => !file || BUILT_EXAMPLES.some((n) => file.includes(n)));
  const buttons = offered.map((example) => {
    const element = button(example.label, () => app.captures.chooseExample(example.name), {
      title: example.about,
    });
    element.append(' ', el('small', {}, example.file ? 'measured' : 'synthetic'));
    return { name: example.name, element };
  });
  byId('examples').append(...buttons.map(({ element }) => element));
  app.store.watch(['query', 'files', 'restored'], (state) => {
    const chosen = app.lacksCapture ? undefined : exampleOf(state);
    for (const { name, element } of buttons) element.ariaPressed = String(name === chosen?.name);
    say(byId('example-about'), chosen?.about ?? '');
  });
}

/** What needs attention stays in view, and the rest folds into one line. */
function mountFindings(app: App): void {
  const [problems, summary, notes] = [el('div'), el('summary'), el('ul')];
  const details = el('details', {}, summary, notes);
  byId('check').append(problems, details);
  const notice = ({ severity, message }: Notice) => el('p', { class: `notice ${severity}` }, message);
  app.store.watch(['findings'], ({ findings }) => {
    const infos = findings.filter(({ severity }) => severity === 'info');
    const others = findings.filter(({ severity }) => severity !== 'info');
    const count = `${String(infos.length)} ${infos.length === 1 ? 'note' : 'notes'}`;
    problems.replaceChildren(...others.map(notice));
    notes.replaceChildren(...infos.map(({ message }) => el('li', {}, message)));
    summary.textContent = others.length === 0 ? `✓ Checked and aligned: ${count}` : `And ${count}`;
    summary.classList.toggle('passed', others.length === 0);
    details.hidden = infos.length === 0;
    byId('check').hidden = findings.length === 0;
  });
}

function mountRawPicker(app: App): void {
  app.store.watch(['selection', 'captureError', 'query', 'files'], (state) => {
    const { selection, captureError, query, files } = state;
    const applies = (selection?.raw ?? captureError.includes('raw-type')) || given(query, 'raw-type');
    byId('raw-field').hidden = files.length === 0 || !applies;
  });
}

export function mountCaptureCard(app: App): void {
  mountExamples(app);
  mountFileInputs(app);
  mountDropZone(app);
  mountPairChooser(app);
  mountRawPicker(app);
  mountFindings(app);
  app.store.watch(['captureError'], ({ captureError }) => {
    say(byId('capture-error'), captureError);
  });
}
