// The power sweep of a fit, and the levels that it is read by.

import { withSetting } from '../viewer.ts';
import { train } from './fits.ts';
import { step } from './history.ts';
import { captureOf } from './requests.ts';
import { amended, canResume, isFit, type Fit, type Result } from './result.ts';
import { keep, start, type Progress } from './runner.ts';
import { given, isSameCapture, queryOf } from './source.ts';
import { edit, type App } from './state.ts';

export const canSweep = (fit: Fit) => fit.value.hasPredistorter && canResume(fit);

/** Sweeps the fit that is shown, and from now on each new one. */
export async function sweepPower(app: App): Promise<void> {
  const fit = app.fit.value;
  if (!fit || !canSweep(fit) || app.isBusy.value) return;
  const swept = (json?: string) => amended(fit, fit.value.withSweep(json));
  await start(app, 'sweep', async ({ signal, report }) => {
    report({ draft: swept() });
    if (!fit.value.isTable) edit(app, { isSweeping: true });
    const json = await app.session.call(
      'powerSweep',
      { ...(await captureOf(app, fit)), result: fit.value.json() },
      {
        signal,
        onProgress: (status, snapshot) => report({ status, draft: swept(snapshot) }),
      },
    );
    return swept(json);
  });
}

/** Fits again at this back-off, or without one at the usual. The sweep stays, unless more has changed. */
export async function takeBackOff(app: App, backOff: string): Promise<void> {
  const fit = app.fit.value;
  if (!fit || !canSweep(fit) || app.isBusy.value) return;
  const isKept = app.outOfDate.value.length === 0 && !app.isOpening.value;
  const withSweep = (own: Result) =>
    isKept && isFit(own) ? { ...own, value: own.value.withSweepOf(fit.value) } : own;
  step(app, { choices: withSetting(app.desk.value.choices, 'back-off', backOff) });
  await start(app, 'run', async ({ signal, report }) => {
    const reportWithSweep: Progress['report'] = (change) =>
      report(change.draft ? { ...change, draft: withSweep(change.draft) } : change);
    return withSweep(await train(app, { signal, report: reportWithSweep }));
  });
}

/** A fit takes another output power or limit as it is. */
export function followLevels(app: App): void {
  const { source, choices, results } = app.desk.value;
  const fit = results.find(isFit);
  if (!fit || !isSameCapture(fit, app.desk.value)) return;
  const take = (query: string, from: string, name: string) =>
    withSetting(query, name, given(from, name) ?? '');
  const settings = fit.value.isTable
    ? fit.source.settings
    : take(fit.source.settings, source.settings, 'output-dbm');
  const setUp = {
    source: { ...fit.source, settings },
    choices: take(fit.choices, choices, 'limit'),
  };
  const differs = (name: string) => given(queryOf(setUp), name) !== given(queryOf(fit), name);
  if (!['output-dbm', 'limit'].some(differs)) return;
  keep(
    app,
    { ...amended(fit, fit.value.withLevels(queryOf(setUp))), ...setUp },
    fit.origin !== 'estimate',
  );
}
