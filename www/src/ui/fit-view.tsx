// The first screen of a fit: figures, plots and what they mean.

import { useMemo, useState } from 'preact/hooks';
import { nextRound, openNextRound } from '../app/captures.ts';
import type { Fit } from '../app/result.ts';
import { edit } from '../app/state.ts';
import type { Figure, Notice, Picture, Progress, Summary } from '../viewer.ts';
import { app, overlays } from './app.ts';
import { withLabels } from './field.tsx';
import { FilesButton, typeset } from './parts.tsx';
import { MeasureSelect, PlotCard } from './plot.tsx';
import { usePointed } from './pointer.ts';
import { Spectrum } from './spectrum.tsx';

function FigureCard({
  id,
  label,
  meaning,
  before,
  value,
  unit,
  basis,
  change,
}: Figure & { change: string | undefined }) {
  return (
    <div class={`card figure ${Number.isNaN(Number(value)) ? 'empty' : ''}`}>
      <details onFocusOut={({ currentTarget }) => (currentTarget.open = false)}>
        <summary>{label}</summary>
        <p class="card">{meaning}</p>
      </details>
      <p class="number">
        <span class="before">{before !== undefined && `${typeset(before)} → `}</span>
        <span class={change} data-testid={id}>
          {typeset(value)}
        </span>{' '}
        <span class="unit">{unit}</span>
      </p>
      <p class="hint">
        {typeset(basis)
          .split(' · ')
          .map((part, at) => (
            <>
              {at > 0 && ' · '}
              <span>{part}</span>
            </>
          ))}
      </p>
    </div>
  );
}

/** Whether a prediction is better or worse than what was measured. Leakage in dB, and not dBc, is a margin to a mask. */
function changeOf({ id, unit, before, value }: Figure): string | undefined {
  const gain = (Number(before) - Number(value)) * (id === 'aclr' && unit === 'dB' ? -1 : 1);
  return gain > 0 ? 'better' : gain < 0 ? 'worse' : undefined;
}

const note = ({ severity, message }: Notice) => (
  <p class={severity === 'info' ? 'hint' : `notice ${severity}`}>{typeset(withLabels(message))}</p>
);

function Verdict({ fit, summary }: { fit: Fit; summary: Summary }) {
  const { isDeploying } = app.desk.value;
  const round = nextRound(app);
  const budget = useMemo(() => fit.value.budget(), [fit.value]);
  const showBudget = () => document.querySelector('#budget')?.scrollIntoView({ block: 'nearest' });
  const deploy = () => {
    edit(app, { isDeploying: true });
    setTimeout(() =>
      document.querySelector<HTMLElement>('#deploy')?.focus({ preventScroll: true }),
    );
    setTimeout(() => document.querySelector('#deploy')?.scrollIntoView({ block: 'nearest' }));
  };
  return (
    <div class="card verdict">
      <div class="lead">
        <p id="verdict" class="telling">
          {typeset(summary.verdict)}
        </p>
        {round === 'play' && <button onClick={() => void openNextRound(app)}>Play a round</button>}
        {round === 'open' && (
          <FilesButton take={(pair) => openNextRound(app, pair)}>Open next round</FilesButton>
        )}
        {fit.value.hasPredistorter && (!app.isBusy.value || isDeploying) && (
          <button id="open-deploy" onClick={deploy}>
            Deploy
          </button>
        )}
      </div>
      {/* What was chosen in Deploy changes the result, so that is said even while it is closed. */}
      {!isDeploying && <p id="deployed">{typeset(summary.deployment.join(' '))}</p>}
      {/* The budget lies below the first screen, and a flaw of the bench must not be missed. */}
      {budget?.rows.some(({ code, remedy }) => remedy && code !== 'slow-memory') && (
        <p id="flawed" class="hint telling">
          {typeset(budget.sentence)}{' '}
          <button class="quiet" onClick={showBudget}>
            Error budget
          </button>
        </p>
      )}
      <div id="notes" class="telling">
        {summary.notes.map(note)}
      </div>
      <p class="hint">
        <span id="source">{summary.source}</span>{' '}
        <span id="run-line" data-testid="run-line">
          {summary.run}
        </span>
      </p>
    </div>
  );
}

export function FirstScreen({ fit }: { fit: Fit }) {
  const { value } = fit;
  const [by, setBy] = useState<Progress>('seconds');
  const [figures, pointed] = usePointed<HTMLDivElement>('figures');
  const summary = useMemo(() => value.summary(), [value]);
  const [spectrum, convergence, gain, phase] = useMemo(() => {
    const overlaid = (picture: Picture) => {
      const plot = value.plot(picture, by);
      overlays.value.forEach(({ value, time }, at) =>
        plot.underlay(value.plot(picture, by), new Date(time).toLocaleTimeString(), at),
      );
      return plot;
    };
    return [
      overlaid('spectrum'),
      overlaid('convergence'),
      value.plot('am-am', by),
      value.plot('am-pm', by),
    ] as const;
  }, [value, by, overlays.value]);
  return (
    <>
      <div id="figures" ref={figures} class={pointed} data-testid="figures">
        {summary.figures.map((figure) => (
          <FigureCard key={figure.label} {...figure} change={changeOf(figure)} />
        ))}
      </div>
      <Spectrum fit={fit} plot={spectrum} />
      <div class="small-plots">
        <PlotCard
          id="convergence"
          plot={convergence}
          subject={value.fingerprint + by}
          tools={<MeasureSelect value={by} set={setBy} />}
        >
          {!value.isFitted && <p class="awaited">The model’s error is drawn here as it trains.</p>}
        </PlotCard>
        <PlotCard id="am-am" plot={gain} subject={value.fingerprint} />
        <PlotCard id="am-pm" plot={phase} subject={value.fingerprint} />
      </div>
      <Verdict fit={fit} summary={summary} />
    </>
  );
}
