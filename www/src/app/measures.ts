// Ways of measuring, and a name, change no sample and no model. A result is kept and takes them on.

import { withSetting } from '../viewer.ts';
import { withSettingsOf } from './desk.ts';
import { revise } from './fits.ts';
import { amended, canResume, differences, isFit, type Fit } from './result.ts';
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
  const own = fit.value.isTable ? [] : ['output-dbm'];
  const settings = withSettingsOf(fit.source.settings, source.settings, own);
  const setUp = {
    source: { ...fit.source, settings },
    choices: withSettingsOf(fit.choices, choices, ['limit']),
  };
  const differs = (name: string) => given(queryOf(setUp), name) !== given(queryOf(fit), name);
  if (!['output-dbm', 'limit'].some(differs)) return;
  keep(
    app,
    { ...amended(fit, fit.value.withLevels(queryOf(setUp))), ...setUp },
    fit.origin !== 'estimate',
  );
}

/** A name is that of the result which is shown, or if that is out of date, of the next. */
export function followName(app: App): void {
  const [shown, desk] = [app.shown.value, app.desk.value];
  const name = given(desk.choices, 'name') ?? '';
  if (!shown || shown.origin === 'preview' || name === (given(shown.choices, 'name') ?? '')) return;
  if (differences(shown, desk).length > 0) return;
  const choices = withSetting(shown.choices, 'name', name);
  keep(app, { ...amended(shown, shown.value.renamed(name)), choices }, shown.origin !== 'estimate');
}
