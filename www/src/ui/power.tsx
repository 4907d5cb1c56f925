// The power sweep: the highest output that passes, with predistortion and without.

import { useMemo, useState } from 'preact/hooks';
import { canSweep, sweepPower, takeBackOff } from '../app/power.ts';
import type { Fit } from '../app/result.ts';
import { given } from '../app/source.ts';
import type { Swept, View } from '../viewer.ts';
import { app } from './app.ts';
import { Fields, settingsForm, withLabels } from './field.tsx';
import { Offers } from './offers.tsx';
import { typeset } from './parts.tsx';
import { PlotCard } from './plot.tsx';

const MEASURES: Record<Swept, string> = { aclr: 'ACLR', evm: 'EVM', efficiency: 'Efficiency' };

function Curves({ fit }: { fit: Fit }) {
  const { value } = fit;
  const [wanted, setWanted] = useState<Swept>('aclr');
  const measures = useMemo(
    () => (Object.keys(MEASURES) as Swept[]).filter((own) => !value.sweepPlot(own).isEmpty),
    [value],
  );
  const swept = measures.includes(wanted) ? wanted : 'aclr';
  const plot = useMemo(() => value.sweepPlot(swept), [value, swept]);
  const offers = (view: View) =>
    canSweep(fit) && (
      <Offers
        all={value.powerOffers(swept)}
        plot={plot}
        view={view}
        take={({ back_off }) => takeBackOff(app, back_off)}
      />
    );
  const select = (
    <select
      aria-label="Swept figure"
      value={swept}
      onChange={({ currentTarget }) => setWanted(currentTarget.value as Swept)}
    >
      {measures.map((own) => (
        <option value={own}>{MEASURES[own]}</option>
      ))}
    </select>
  );
  return (
    <PlotCard
      id="power-sweep"
      plot={plot}
      subject={`${value.fingerprint} ${swept} ${value.settings}`}
      tools={select}
      overlay={offers}
    />
  );
}

function sentence(fit: Fit): string {
  if (app.run.value?.kind === 'sweep') return 'Sweeping the power…';
  if (fit.value.sweepState !== 'none') return fit.value.sweepPlot('aclr').summary;
  if (canSweep(fit) || app.isBusy.value)
    return 'See how much power the amplifier can give within a limit, with predistortion and without.';
  return 'The power is swept on the capture. Open it, or press Run.';
}

export function Power({ fit }: { fit: Fit }) {
  const { value } = fit;
  const state = value.sweepState;
  const names = value.isTable ? ['limit'] : ['output-dbm', 'limit'];
  const isIdle = canSweep(fit) && !app.isBusy.value;
  return (
    <div id="power">
      <div class="stack">
        <h2>Highest power that passes</h2>
        <p class="telling" data-testid="highest-passing" role="status">
          {typeset(withLabels(sentence(fit)))}
        </p>
        {state !== 'none' && (
          <Fields fields={settingsForm.value.fields.filter(({ name }) => names.includes(name))} />
        )}
        {state === 'whole' && canSweep(fit) && (
          <p class="hint">Choose a point in the plot to fit a predistorter for that power.</p>
        )}
        {state !== 'none' && given(fit.choices, 'back-off') !== undefined && canSweep(fit) && (
          <button disabled={!isIdle} onClick={() => void takeBackOff(app, '')}>
            Back to the usual back-off
          </button>
        )}
        {state !== 'whole' && isIdle && (
          <button onClick={() => void sweepPower(app)}>Sweep all powers</button>
        )}
      </div>
      {state !== 'none' && <Curves fit={fit} />}
    </div>
  );
}
