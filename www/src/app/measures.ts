// Ways of measuring change no sample and no model, so a fit is kept and measured again.

import { withSetting } from '../viewer.ts';
import { revise } from './fits.ts';
import { amended, canResume, isFit, type Fit } from './result.ts';
import { keep } from './runner.ts';
import { MEASURES, given, isSameCapture, queryOf } from './source.ts';
import type { App } from './state.ts';

/** The fit of this capture, if it was measured in another way than is now set. */
export function fitToMeasure(app: App): Fit | undefined {
  const desk = app.desk.value;
  const fit = desk.results.find(isFit);
  if (!fit || !isSameCapture(fit, desk)) return undefined;
  const differs = (name: string) =>
    given(fit.source.settings, name) !== given(desk.source.settings, name);
  return MEASURES.some(differs) ? fit : undefined;
}

export async function measureAgain(app: App, fit: Fit): Promise<void> {
  const { source } = app.desk.value;
  if (canResume(fit)) return revise(app, { ...fit, comparison: undefined }, { source });
  // Without the capture and the model, only a rate can be taken. In all else it is out of date.
  const rate = given(source.settings, 'sample-rate') ?? '';
  if (rate === (given(fit.source.settings, 'sample-rate') ?? '')) return;
  const settings = withSetting(fit.source.settings, 'sample-rate', rate);
  const measured = { ...fit, source: { ...source, settings }, link: undefined };
  keep(app, { ...measured, value: fit.value.withRate(rate).withLevels(queryOf(measured)) });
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
