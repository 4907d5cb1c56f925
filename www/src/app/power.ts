// The power sweep of a fit.

import { withSetting } from '../viewer.ts';
import { train } from './fits.ts';
import { step } from './history.ts';
import { captureOf } from './requests.ts';
import { amended, canResume, isFit, type Fit, type Result } from './result.ts';
import { start, type Progress } from './runner.ts';
import { markPoints, type App } from './state.ts';

export const canSweep = (fit: Fit) => fit.value.hasPredistorter && canResume(fit);

/** Sweeps the fit that is shown. */
export async function sweepPower(app: App): Promise<void> {
  const fit = app.fit.value;
  if (!fit || !canSweep(fit) || app.isBusy.value) return;
  const swept = (json?: string) => amended(fit, fit.value.withSweep(json));
  await start(app, 'sweep', async ({ signal, report }) => {
    report({ draft: swept() });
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
  markPoints(app, ['back-off']);
  await start(app, 'run', async ({ signal, report }) => {
    const reportWithSweep: Progress['report'] = (change) =>
      report(change.draft ? { ...change, draft: withSweep(change.draft) } : change);
    return withSweep(await train(app, { signal, report: reportWithSweep }));
  });
}
