// Keeps the browser's history in step with the state. Back, Forward, a reload, a link and Recent
// runs all come in through `restore`.

import { batch, effect } from '@preact/signals';
import { problemOf } from '../errors.ts';
import { FitResult, StudyResult, checkSettings, isResultLink, isStudyLink } from '../viewer.ts';
import { resultOf } from './recent-runs.ts';
import { referenceOf, restored, type Result } from './result.ts';
import { abandon } from './runner.ts';
import {
  given,
  hasSameFiles,
  isSameCapture,
  queryOf,
  setUpOf,
  type Reference,
  type Source,
} from './source.ts';
import { EMPTY_DESK, edit, forgive, uniqueTime, type App, type Desk, type Visit } from './state.ts';

/** Added to any fragment, it leaves only the result and the run buttons. */
export const HIDDEN_CONTROLS = 'controls=hidden';

/** What an entry of the history keeps over a reload. It holds no result, so that Clear forgets them all. */
interface Entry {
  version: 1;
  id: string;
  query: string;
  results: Reference[];
  /** The fingerprint of the user's capture. */
  expected: string | undefined;
}

const newId = () => String(uniqueTime());

function restore(app: App, visit: Visit): void {
  batch(() => {
    app.visit.value = visit;
    forgive(app);
  });
}

/** Changes the desk as a step that Back undoes. A run of another capture ends first. */
export function step(app: App, change: Partial<Desk>): void {
  const before = app.desk.value;
  const after = { ...before, ...change };
  const isAnother = !isSameCapture(before, after) || change.results !== undefined;
  if (isAnother) abandon(app);
  // A lesson's address is that of its step, whatever is tried there.
  const isNew = !app.visit.value.lesson?.desk && (isAnother || queryOf(before) !== queryOf(after));
  batch(() => {
    restore(app, { ...app.visit.value, ...(isNew && { id: newId() }) });
    edit(app, change);
  });
}

/** Opens a lesson's step or the list of lessons, or with nothing goes back to the user's own desk. */
export function goToLesson(app: App, address: string | undefined): void {
  if (address === app.visit.value.lesson?.address) return;
  if (app.visit.value.lesson?.desk) abandon(app);
  const { own, lesson } = app.visit.value;
  const desk = address && given(address, 'step') ? lesson?.desk : undefined;
  restore(app, { id: newId(), own, lesson: address === undefined ? undefined : { address, desk } });
}

/** Shows a result with the source and the choices that made it. */
export function showResult(app: App, result: Result): void {
  goToLesson(app, undefined);
  step(app, deskOf(app, queryOf(result), [result]));
}

function find(app: App, reference: Reference): Result | undefined {
  if ('time' in reference) {
    const record = app.recent.records.value.find(
      ({ time, query }) => time === reference.time && query === reference.query,
    );
    return record && resultOf(record);
  }
  const value = isStudyLink(reference.link)
    ? StudyResult.fromLink(reference.link)
    : FitResult.fromLink(reference.link);
  return { ...restored(value, value.settings, 'link'), time: uniqueTime(), link: reference.link };
}

/** A result from elsewhere takes the files that are open, if they are the ones that it was made from. */
function deskOf(
  app: App,
  query: string,
  found: Result[],
  source: Source = EMPTY_DESK.source,
): Desk {
  const open = app.visit.value.own.preview;
  const results = found.map((result) => {
    if (result.source.files || open?.value.fingerprint !== result.value.fingerprint) return result;
    if (!open.source.round !== !result.source.round) return result;
    const round = open.source.round && {
      ...open.source.round,
      model: result.source.round?.model ?? open.source.round.model,
    };
    return { ...result, source: { ...result.source, files: open.source.files, round } };
  });
  return {
    ...EMPTY_DESK,
    ...setUpOf(query, results.at(-1)?.source ?? source),
    results,
    preview: open,
  };
}

/** The visit that an address stands for, when the page has not been there since it loaded. */
function visitAt(app: App, fragment: string, entry: Entry | undefined): Visit {
  const { own } = app.visit.value;
  const lesson = given(fragment, 'lesson') === undefined ? undefined : { address: fragment };
  if (entry) {
    const results = entry.results.flatMap((reference) => find(app, reference) ?? []);
    const missing = entry.expected
      ? { settings: '', files: undefined, expected: entry.expected }
      : undefined;
    return { id: entry.id, lesson, own: deskOf(app, entry.query, results, missing) };
  }
  if (lesson) return { id: newId(), lesson, own };
  const shared =
    isResultLink(fragment) || isStudyLink(fragment) ? find(app, { link: fragment }) : undefined;
  // Settings that were typed into the address apply to the files that are open.
  const typed = own.source.files
    ? { ...own, ...setUpOf(fragment, own.source) }
    : deskOf(app, fragment, []);
  return { id: newId(), own: shared ? deskOf(app, queryOf(shared), [shared]) : typed };
}

function entryOf(app: App): Entry {
  const { id, own } = app.visit.value;
  const results = own.results
    .filter(({ source }) => hasSameFiles(source, own.source))
    .map(referenceOf);
  // A round that has not been run comes back as the round before it.
  if (results.length === 0 && own.source.round?.after) results.push(own.source.round.after);
  const { preview } = own;
  const isOwn = own.source.files?.length && preview && hasSameFiles(preview.source, own.source);
  return {
    version: 1,
    id,
    query: queryOf(own),
    results,
    expected: isOwn ? preview.value.fingerprint : own.source.expected,
  };
}

function addressOf(app: App): string {
  const { own, lesson } = app.visit.value;
  const query = queryOf(own);
  const shared = own.results.find(
    (result) => result.link !== undefined && queryOf(result) === query,
  );
  return [lesson?.address ?? shared?.link ?? query, app.isEmbedded.value ? HIDDEN_CONTROLS : '']
    .filter(Boolean)
    .join('&');
}

export type Arrive = (fragment: string, state: unknown) => void;

/** Starts at `fragment`, and returns what to call when the browser moves to another entry. */
export function followHistory(
  app: App,
  fragment: string,
  state: unknown,
  isReload = false,
): Arrive {
  const visits = new Map<string, Visit>();
  let written = { id: '', text: '' };

  const arrive: Arrive = (whole, stored) =>
    batch(() => {
      abandon(app);
      visits.set(app.visit.value.id, app.visit.value);
      const parts = whole.split('&');
      const fragment = parts.filter((part) => part !== HIDDEN_CONTROLS).join('&');
      const entry =
        (stored as Partial<Entry> | null)?.version === 1 ? (stored as Entry) : undefined;
      app.isEmbedded.value = parts.includes(HIDDEN_CONTROLS);
      try {
        restore(app, (entry && visits.get(entry.id)) ?? visitAt(app, fragment, entry));
        const isSettings =
          !entry && !app.visit.value.lesson && !isResultLink(fragment) && !isStudyLink(fragment);
        const problems = isSettings ? checkSettings(fragment).problems.slice(0, 3) : [];
        const message = problems.map((problem) => `In the address: ${problem}`).join('\n');
        if (message) app.trouble.value = { place: 'address', code: 'setting', message };
      } catch (error) {
        restore(app, { ...app.visit.value, id: newId() });
        app.trouble.value = { ...problemOf(error), place: 'address' };
      }
      written = { id: app.visit.value.id, text: '' };
    });

  // An earlier release wrote no entry, and found its last run by the address.
  const [last] = app.recent.records.value;
  const isLastRun = isReload && !state && last?.query === fragment;
  arrive(
    fragment,
    isLastRun ? { version: 1, id: newId(), query: fragment, results: [last] } : state,
  );

  effect(() => {
    const visit = app.visit.value;
    visits.set(visit.id, visit);
    // Browsers limit how often the history is written, so a slider that moves waits until it rests.
    if (visit.id === written.id && app.run.value?.isMoving) return;
    const [address, entry] = [addressOf(app), entryOf(app)];
    const text = JSON.stringify([address, entry]);
    if (text !== written.text)
      app.platform.writeHistory(visit.id === written.id ? 'replace' : 'push', address, entry);
    written = { id: visit.id, text };
  });
  return arrive;
}
