// What files are to the work so far: a missing part of it, its next round, or a new capture.

import { problemOf, refusal } from '../errors.ts';
import { FitResult, withSetting } from '../viewer.ts';
import { onCapture, type Desk } from './desk.ts';
import { resultOf } from './recent-runs.ts';
import { captureOf, signalsOf } from './requests.ts';
import { isFit, roundAfter, type Result } from './result.ts';
import { exampleOf, fullQuery, given, hasSameFiles, withPair } from './source.ts';
import type { SetUp, Source } from './source.ts';
import type { App } from './state.ts';

/** The change that takes the files, and what to tell the user of it. */
export interface Recognised {
  change: Partial<Desk>;
  remark?: string;
}

interface Search {
  app: App;
  files: File[];
  signal: AbortSignal;
}

/** Files that do not open with these settings are simply not the ones that were looked for. */
async function fingerprintOf({ app, files, signal }: Search, settings: string, choices: string) {
  const capture = await captureOf(app, { source: { settings, files }, choices });
  const opened = await app.session.call('open', capture, { signal }).catch(() => undefined);
  return opened && FitResult.fromJson(opened.preview).fingerprint;
}

async function likenessOf({ app, files, signal }: Search, setUp: SetUp, model: string | undefined) {
  if (model === undefined) return undefined;
  const request = { ...(await signalsOf(app, files, fullQuery(setUp))), model };
  return app.session.call('likeness', request, { signal }).catch(() => undefined);
}

const lacksFiles = ({ source: { files, round } }: SetUp) => !files || (round && !round.pair);

/** The model by which the original signal of a later round is known. */
const modelOfRound = (result: Result) =>
  result.source.round && isFit(result) ? result.value.modelFile() : undefined;

/** The source of `result` with the files in their place, if they are a part of it. */
async function completed(search: Search, result: Result): Promise<Source | undefined> {
  const { files } = search;
  const { source, choices, value } = result;
  const { round } = source;
  const settings = round ? withPair(source.settings, '', '') : source.settings;
  if ((await fingerprintOf(search, settings, choices)) === value.fingerprint)
    return round ? { ...source, round: { ...round, pair: files } } : { ...source, files };
  const likeness = await likenessOf(search, result, modelOfRound(result));
  return likeness === 'original' ? { ...source, files } : undefined;
}

async function asPartOf(search: Search, waiting: Result): Promise<Recognised | undefined> {
  const found = await completed(search, waiting);
  if (!found) return undefined;
  const { source, results } = search.app.desk.value;
  const completes = (own: Source) => ({ ...found, settings: own.settings });
  const reunited = results
    .filter((own) => hasSameFiles(own.source, waiting.source))
    .map((own) => ({ ...own, origin: 'reunited' as const, source: completes(own.source) }));
  const isShown = hasSameFiles(source, waiting.source);
  return { change: { source: completes(isShown ? source : found), results: reunited } };
}

/** The original signal, for a round whose two files came first and which has not been run. */
async function asOriginal(search: Search): Promise<Recognised | undefined> {
  const desk = search.app.desk.value;
  const { source } = desk;
  if (source.files || desk.results.some((own) => hasSameFiles(own.source, source)))
    return undefined;
  const likeness = await likenessOf(search, desk, source.round?.model);
  if (likeness !== 'original') return undefined;
  return { change: { source: { ...source, files: search.files } } };
}

/**
 * Each round that the user may have played, the likeliest first. Those of the desk keep its
 * choices.
 */
function roundsToCome(app: App): SetUp[] {
  const { source, choices, results } = app.desk.value;
  const after = (result: Result | undefined) =>
    isFit(result) && result.value.hasPredistorter && !result.value.isTable
      ? [{ source: roundAfter(result), choices: result.choices }]
      : [];
  const next = results.flatMap(after).map((round) => ({ ...round, choices }));
  const isMeasuredAgain = source.round?.model !== undefined && source.round.pair?.length !== 0;
  const again = isMeasuredAgain ? [{ source, choices }] : [];
  const earlier = app.recent.records.value.flatMap((record) => after(resultOf(record)));
  return [...next, ...again, ...earlier].filter((round) => !exampleOf(round.source));
}

async function playedRound({ app, files, signal }: Search): Promise<SetUp | undefined> {
  const rounds = roundsToCome(app);
  if (rounds.length === 0) return undefined;
  const models = rounds.map(({ source }) => source.round?.model ?? '');
  const { source, choices } = app.desk.value;
  const ask = async (settings: string) => {
    const capture = await captureOf(app, { source: { settings, files }, choices });
    return app.session.call('maker', { ...capture, models }, { signal });
  };
  // Raw files whose type cannot be guessed may be of the first capture's.
  const askAsBefore = (error: unknown) =>
    problemOf(error).code === 'needs-raw-type'
      ? ask(withSetting('', 'raw-type', given(source.settings, 'raw-type') ?? ''))
      : undefined;
  const at = await ask('')
    .catch(askAsBefore)
    .catch(() => undefined);
  return at === undefined ? undefined : rounds[at];
}

/** The files of the capture that is open, if its input is the original signal of `round`. */
async function openOriginal(search: Search, round: SetUp): Promise<File[] | undefined> {
  const { preview } = search.app.desk.value;
  const files = preview?.source.files;
  if (!preview || !files?.length) return undefined;
  const likeness = await likenessOf({ ...search, files }, preview, round.source.round?.model);
  return likeness === 'original' ? files : undefined;
}

async function asNextRound(search: Search): Promise<Recognised | undefined> {
  const played = await playedRound(search);
  if (!played?.source.round) return undefined;
  const files = played.source.files ?? (await openOriginal(search, played));
  const round = { ...played.source.round, pair: search.files };
  const change = { source: { ...played.source, files, round }, choices: played.choices };
  const remark = 'These files hold a waveform that was made here, so they are its next round.';
  return { change, remark: files && remark };
}

async function asNewCapture(search: Search, waiting: Result | undefined): Promise<Recognised> {
  const { files } = search;
  const { source, choices } = search.app.desk.value;
  const taken = (settings: string) => onCapture(search.app.desk.value, { settings, files });
  if (waiting) {
    if ((await likenessOf(search, waiting, modelOfRound(waiting))) === 'predistorted')
      throw refusal('predistorted', 'That signal has been predistorted. Open the original one.');
    const remark = 'This is not the capture that the result was made from.';
    return { change: taken(''), remark };
  }
  // Settings that the address gave for no capture in particular are for these files. No others
  // carry over.
  const areForThese = source.expected
    ? (await fingerprintOf(search, source.settings, choices)) === source.expected
    : source.files?.length === 0 && given(source.settings, 'example') === undefined;
  const isReopened = areForThese && source.expected !== undefined;
  if (isReopened) return { change: { source: { settings: source.settings, files } } };
  return { change: taken(areForThese ? source.settings : '') };
}

export async function recognise(app: App, files: File[], signal: AbortSignal): Promise<Recognised> {
  const search = { app, files, signal };
  const waiting = app.desk.value.results.findLast(lacksFiles);
  return (
    (await asOriginal(search)) ??
    (waiting && (await asPartOf(search, waiting))) ??
    (await asNextRound(search)) ??
    asNewCapture(search, waiting)
  );
}
