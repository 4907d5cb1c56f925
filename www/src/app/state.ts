// The page's state: a few values, and what is derived from them. Actions change it, and views show it.

import { computed, signal } from '@preact/signals';
import type { Problem } from '../errors.ts';
import { studyForm, type Kind } from '../viewer.ts';
import { Bridge } from '../worker/bridge.ts';
import type { Opened, Status } from '../worker/protocol.ts';
import type { Platform } from './platform.ts';
import { RecentRuns } from './recent-runs.ts';
import { differences, isFit, kindOf, withResult, type Fit, type Result } from './result.ts';
import { canOpen, fullQuery, hasSameFiles, isSameCapture, queryOf, type SetUp } from './source.ts';

/** What the user is working on. */
export interface Desk extends SetUp {
  /** The last fit, the last race and the last of each study. */
  results: Result[];
  /** The last capture that opened, before any fit. */
  preview?: Fit;
  isDeploying: boolean;
  /** Whether each fit has its power swept. A sweep table’s always has. */
  isSweeping: boolean;
  /** The point of the signal chain that is shown, and whether predistortion is on there. */
  probe: { stage: number; isOn: boolean };
}

/** All that Back brings back: one entry of the browser's history. */
export interface Visit {
  id: string;
  own: Desk;
  /** The lesson that is open, as in the address. Its steps lay a desk of their own over the user's. */
  lesson?: { address: string; desk?: Desk };
}

/** Work in a worker. Aborting it is the one way to cancel. */
export interface Job {
  controller: AbortController;
  status?: Status;
}

/** The check of a set-up, or the look at files that comes before there is one. */
export interface Opening extends Job {
  setUp?: SetUp;
  /** Whether the files that are being looked at were taken. */
  isTaken?: Promise<boolean>;
}

export interface Run extends Job {
  kind: 'run' | 'slider' | 'revise' | 'compare' | 'sweep';
  isPaused?: boolean;
  /** A slider has yet to come to rest. */
  isMoving?: boolean;
  /** Its result so far. */
  draft?: Result;
}

/** What opening a capture gave: it belongs to its set-up, and is made again when that changes. */
export type Check = SetUp & Partial<Omit<Opened, 'preview'>> & { preview?: Fit; problem?: Problem };

export const EMPTY_DESK: Desk = {
  source: { settings: '', files: [] },
  choices: '',
  results: [],
  isDeploying: false,
  isSweeping: false,
  probe: { stage: 3, isOn: true },
};

export class App {
  readonly visit = signal<Visit>({ id: '', own: EMPTY_DESK });
  readonly run = signal<Run | undefined>(undefined);
  readonly opening = signal<Opening | undefined>(undefined);
  /** What went wrong with the user's last step, and where to say so. */
  readonly trouble = signal<
    (Problem & { place: 'address' | 'capture' | 'run' | 'banner' }) | undefined
  >(undefined);
  readonly isEmbedded = signal(false);
  readonly lastCheck = signal<Check | undefined>(undefined);

  readonly session: Bridge;
  readonly recent: RecentRuns;

  constructor(readonly platform: Platform) {
    this.session = new Bridge(platform.spawn);
    this.recent = new RecentRuns(platform.storage);
  }

  readonly desk = computed(() => this.visit.value.lesson?.desk ?? this.visit.value.own);
  readonly query = computed(() => queryOf(this.desk.value));
  readonly fullQuery = computed(() => fullQuery(this.desk.value));
  readonly studyForm = computed(() => studyForm(this.query.value));
  /** The kind of result that the chosen view shows. */
  readonly kind = computed((): Kind | 'fit' =>
    this.studyForm.value.view === 'fit' ? 'fit' : this.studyForm.value.kind,
  );
  readonly isBusy = computed(() => this.run.value !== undefined);

  readonly check = computed(() => {
    const check = this.lastCheck.value;
    return check && hasSameFiles(check.source, this.desk.value.source) ? check : undefined;
  });

  private readonly draft = computed(() => this.run.value?.draft);

  /** What the chosen view shows, and all that Export, Share and Deploy read. */
  readonly shown = computed(() => {
    const draft = this.draft.value;
    const results = draft ? withResult(this.desk.value.results, draft) : this.desk.value.results;
    const result = results.find((own) => kindOf(own) === this.kind.value);
    // A capture that is not open has no preview, and the last one's must not stand in for it.
    const hasPreview = this.kind.value === 'fit' && canOpen(this.desk.value.source);
    return result ?? (hasPreview ? this.desk.value.preview : undefined);
  });

  readonly fit = computed(() => (isFit(this.shown.value) ? this.shown.value : undefined));

  /** Whether what is shown is about to give way to a capture that is being opened. */
  readonly isOpening = computed(() => {
    const opening = this.opening.value;
    if (!opening?.setUp) return opening !== undefined;
    const known = this.shown.value ?? this.desk.value.preview;
    return !known || !isSameCapture(known, opening.setUp);
  });

  /** How what is shown differs from the controls, unless it is about to be replaced. */
  readonly outOfDate = computed(() => {
    const [shown, run] = [this.shown.value, this.run.value];
    const isBeingReplaced =
      run?.kind === 'slider' || run?.kind === 'revise' || this.isOpening.value;
    const isBeingMeasured =
      (run && shown?.origin === 'preview') ||
      (this.opening.value && shown?.choices === this.desk.value.choices);
    return shown && !isBeingReplaced && !isBeingMeasured ? differences(shown, this.desk.value) : [];
  });

  readonly runState = computed(() => {
    const [run, shown] = [this.run.value, this.shown.value];
    if (run) return run.isPaused ? 'paused' : 'running';
    if (this.isOpening.value) return 'idle';
    const problem = this.opening.value ? undefined : this.check.value?.problem;
    if (this.trouble.value?.place === 'run' || (problem && problem.code !== 'stopped'))
      return 'failed';
    if (shown && !['preview', 'model file', 'reunited'].includes(shown.origin))
      return this.fit.value?.value.failure ? 'failed' : 'done';
    return this.opening.value && !this.check.value?.findings ? 'idle' : 'ready';
  });
}

/** Changes the desk that is in use, in the present entry of the history. */
export function edit(app: App, change: Partial<Desk>): void {
  const visit = app.visit.value;
  const desk = { ...app.desk.value, ...change };
  app.visit.value = visit.lesson?.desk
    ? { ...visit, lesson: { ...visit.lesson, desk } }
    : { ...visit, own: desk };
}

/** What went wrong is forgotten at the user's next step, and a capture that did not open is tried again. */
export function forgive(app: App): void {
  app.trouble.value = undefined;
  if (app.lastCheck.value?.problem) app.lastCheck.value = undefined;
}

let lastTime = 0;

/** The time in milliseconds since 1970, but never the same twice. */
export const uniqueTime = () => (lastTime = Math.max(Date.now(), lastTime + 1));
