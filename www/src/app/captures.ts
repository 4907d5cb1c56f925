// Choosing a source: files, an example, a pair of signals, a saved model or the next round.

import { batch } from '@preact/signals';
import { problemOf, refusal } from '../errors.ts';
import { FitResult, checkSettings, withSetting } from '../viewer.ts';
import { STOP } from '../worker/bridge.ts';
import { goToLesson, step } from './history.ts';
import { captureOf, signalsOf } from './requests.ts';
import { isFit, referenceOf, type Result } from './result.ts';
import { abandon, keep } from './runner.ts';
import { exampleOf, fullQuery, given, hasSameFiles, type SetUp, type Source } from './source.ts';
import { uniqueTime, type App } from './state.ts';

/** A model file is a few hundred kilobytes at most. */
const LARGEST_MODEL = 20_000_000;

const withPair = (settings: string, input: string, output: string) =>
  withSetting(withSetting(settings, 'input', input), 'output', output);

/** Looks at files before they are taken. Any other step that the user takes meanwhile ends it. */
async function inspect(
  app: App,
  look: (signal: AbortSignal) => Promise<() => void>,
): Promise<void> {
  const controller = new AbortController();
  const { id } = app.visit.value;
  app.opening.value?.controller.abort(STOP);
  app.opening.value = { controller, status: { text: 'Reading the files…', fraction: undefined } };
  const complain = (error: unknown) => () =>
    (app.trouble.value = { ...problemOf(error), place: 'capture' });
  const take = await look(controller.signal).catch(complain);
  if (controller.signal.aborted) return;
  batch(() => {
    app.opening.value = undefined;
    if (app.visit.value.id === id) take();
  });
}

/** Files that do not open in this way are simply not the ones that were looked for. */
async function fingerprintOf(
  app: App,
  setUp: SetUp,
  signal: AbortSignal,
): Promise<string | undefined> {
  const opened = await app.session
    .call('open', await captureOf(app, setUp), { signal })
    .catch(() => undefined);
  return opened && FitResult.fromJson(opened.preview).fingerprint;
}

/** The source of `result` with `files` in their place, if they are a part of it. */
async function completed(
  app: App,
  result: Result,
  files: File[],
  signal: AbortSignal,
): Promise<Source | undefined> {
  const { source, choices, value } = result;
  const settings = source.round ? withPair(source.settings, '', '') : source.settings;
  if (
    (await fingerprintOf(app, { source: { settings, files }, choices }, signal)) ===
    value.fingerprint
  ) {
    return source.round
      ? { ...source, round: { ...source.round, pair: files } }
      : { ...source, files };
  }
  const model = source.round && isFit(result) ? result.value.modelFile() : undefined;
  if (model === undefined) return undefined;
  const request = { ...(await signalsOf(app, files, fullQuery(result))), model };
  const likeness = await app.session.call('likeness', request, { signal }).catch(() => undefined);
  if (likeness === 'predistorted')
    throw refusal('predistorted', 'That signal has been predistorted. Open the original one.');
  return likeness === 'original' ? { ...source, files } : undefined;
}

function takeFiles(app: App, files: File[], settings: string, complaint = ''): void {
  step(app, { source: { settings, files } });
  if (complaint) app.trouble.value = { place: 'banner', code: 'capture', message: complaint };
}

export async function openFiles(app: App, files: File[]): Promise<void> {
  const [first] = files;
  if (first && files.length === 1 && /\.json$/i.test(first.name)) return openModel(app, first);
  goToLesson(app, undefined);
  const { source, choices, results } = app.desk.value;
  const waiting = results.findLast(
    ({ source: own }) => !own.files || (own.round && !own.round.pair),
  );
  // Settings that the address gave for no capture in particular are for these files. No others carry over.
  const isUnclaimed = source.files?.length === 0 && given(source.settings, 'example') === undefined;
  const { settings } = source;
  if (!waiting && !source.expected) return takeFiles(app, files, isUnclaimed ? settings : '');
  abandon(app);
  await inspect(app, async (signal) => {
    if (!waiting) {
      const isExpected =
        (await fingerprintOf(app, { source: { settings, files }, choices }, signal)) ===
        source.expected;
      return () => takeFiles(app, files, isExpected ? settings : '');
    }
    const found = await completed(app, waiting, files, signal);
    if (!found)
      return () =>
        takeFiles(app, files, '', 'This is not the capture that the result was made from.');
    const completes = (own: Source) => ({ ...found, settings: own.settings });
    const own = results.filter((result) => hasSameFiles(result.source, waiting.source));
    const reunited = own.map((result) => ({
      ...result,
      origin: 'reunited' as const,
      source: completes(result.source),
    }));
    return () =>
      step(app, {
        source: completes(hasSameFiles(source, waiting.source) ? source : found),
        results: reunited,
      });
  });
}

export function chooseExample(app: App, name: string): void {
  step(app, { source: { settings: withSetting('', 'example', name), files: [] } });
}

/** Names both signals at once, so that a swap opens the files only once. */
export function choosePair(app: App, input: string, output: string): void {
  const { settings, files } = app.desk.value.source;
  step(app, { source: { files, settings: withPair(settings, input, output) } });
}

/** Puts a saved model, with the choices that made it, beside the capture that is shown. */
export async function openModel(app: App, file: File): Promise<void> {
  goToLesson(app, undefined);
  const beside = app.fit.value ?? app.desk.value.preview;
  await inspect(app, async () => {
    if (file.size > LARGEST_MODEL)
      throw refusal('model', `${file.name} is too large to be a model.`);
    if (!beside) throw refusal('model', 'Open a capture or an example first, and then the model.');
    const value = beside.value.withModel(file.name, new Uint8Array(await file.arrayBuffer()));
    const made = { source: beside.source, choices: checkSettings(value.settings).choices };
    return () => {
      step(app, { ...made, results: [] });
      keep(app, { ...made, value, origin: 'model file', time: uniqueTime() });
    };
  });
}

/** Whether the fit that is shown can go on to a round that is played here, or to one that is opened. */
export function nextRound(app: App): 'play' | 'open' | undefined {
  const fit = app.fit.value;
  if (!fit?.value.hasPredistorter || !fit.source.files || app.isBusy.value || app.isOpening.value)
    return undefined;
  const example = exampleOf(fit.source);
  if (fit.value.isTable) return 'play';
  return !example ? 'open' : example.file ? undefined : 'play';
}

/** `pair` is what was played and what came out. Without it the virtual amplifier plays. */
export function openNextRound(app: App, pair: File[] = []): void {
  const fit = app.fit.value;
  if (!fit || !nextRound(app)) return;
  // The next capture has another power. A table's is its drive, and stays.
  const settings = fit.value.isTable
    ? fit.source.settings
    : withSetting(fit.source.settings, 'output-dbm', '');
  step(app, {
    source: {
      ...fit.source,
      settings,
      round: { model: fit.value.modelFile(), pair, after: referenceOf(fit) },
    },
  });
}
