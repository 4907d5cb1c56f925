// Races and studies: which one the state stands for, and running it.

import { StudyResult, studyForm, type FitResult } from '../viewer.ts';
import type { Bridge } from '../worker/bridge.ts';
import type { Job } from './runner.ts';
import { sourceOf } from './source.ts';
import type { State, Store } from './store.ts';

/** The result to show: the last of the chosen race or study, if it is of this capture. */
export function studyOf({ query, studies, shown }: State): StudyResult | undefined {
  const study = studies[studyForm(query).kind];
  return study?.fingerprint === shown?.fingerprint ? study : undefined;
}

export function isFitView({ query }: State): boolean {
  return studyForm(query).view === 'fit';
}

export function keepStudy(store: Store, study: StudyResult, change: Partial<State> = {}): void {
  store.update({ ...change, studies: { ...store.state.studies, [study.kind]: study } });
}

const standIns = new WeakSet<FitResult>();

/** Whether `shown` only names the capture of a shared study, and so has nothing to plot. */
export function isStandIn(shown: FitResult | undefined): boolean {
  return shown !== undefined && standIns.has(shown);
}

/** A result that names the capture of a study. */
export function standInFor(study: StudyResult): FitResult {
  const capture = study.capture();
  standIns.add(capture);
  return capture;
}

export function studyJob(store: Store, bridge: Bridge): Job {
  let latest: StudyResult | undefined;
  const show = (study: StudyResult) => {
    latest = study;
    const change: Partial<State> = { restored: undefined, banner: '', linkError: '' };
    // A run may begin before the capture has been previewed.
    if (study.fingerprint !== store.state.shown?.fingerprint) change.shown = standInFor(study);
    keepStudy(store, study, change);
  };
  return {
    start: async (onProgress) => bridge.call('study', await sourceOf(store.state), onProgress),
    show: (json) => {
      show(StudyResult.fromJson(json));
    },
    finish(json) {
      const result = json === undefined ? latest?.stopped() : StudyResult.fromJson(json);
      if (result) show(result);
      return undefined;
    },
  };
}
