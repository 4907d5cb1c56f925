// The first screen of a fit: figures, plots and what they mean.

import { computed } from '@preact/signals';
import { useMemo, useState } from 'preact/hooks';
import { nextRound, openNextRound } from '../app/captures.ts';
import { isFit, type Fit } from '../app/result.ts';
import { isTraining } from '../app/runner.ts';
import { given } from '../app/source.ts';
import type { Figure, FitResult, Notice, Plot, Progress, Summary } from '../viewer.ts';
import { app, overlays } from './app.ts';
import { withLabels } from './field.tsx';
import { FilesButton, typeset } from './parts.tsx';
import { MeasureSelect, PlotCard } from './plot.tsx';
import { showPanel, usePointed } from './pointer.ts';
import { Spectrum } from './spectrum.tsx';

/** The stored runs are opened only if one is wanted. */
const overlaidRuns = computed(() =>
  overlays.value.flatMap((time) =>
    app.recent.runs.value.filter(({ result }) => result.time === time),
  ),
);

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
  const round = nextRound(app);
  const budget = useMemo(() => fit.value.budget(), [fit.value]);
  const name = given(fit.choices, 'name');
  const isBeginning = fit.origin === 'preview' && app.run.value?.kind === 'run';
  return (
    <div class="card verdict">
      <div class="lead">
        <p id="verdict" class="telling">
          {isBeginning ? 'Modelling the amplifier…' : typeset(summary.verdict)}
        </p>
        {round === 'play' && <button onClick={() => void openNextRound(app)}>Play a round</button>}
        {round === 'open' && (
          <FilesButton take={(pair) => openNextRound(app, pair)}>Open next round</FilesButton>
        )}
        {fit.value.hasPredistorter && !isTraining(app.run.value) && (
          <button id="open-deploy" onClick={() => showPanel('deploy')}>
            Deploy
          </button>
        )}
      </div>
      {/* What was chosen in Deploy changes the result, so that is said even while it is closed. */}
      <p id="deployed" hidden={app.desk.value.panel === 'deploy'}>
        {typeset(summary.deployment.join(' '))}
      </p>
      {/* The budget lies below the first screen, and a flaw of the bench must not be missed. */}
      {budget?.rows.some(({ code, remedy }) => remedy && code !== 'slow-memory') && (
        <p id="flawed" class="hint telling">
          {typeset(budget.sentence)}{' '}
          <button class="link" onClick={() => showPanel('budget')}>
            Error budget
          </button>
        </p>
      )}
      <div id="notes" class="telling">
        {summary.notes.map(note)}
      </div>
      <details class="hint about-run">
        <summary>
          {name && <strong>{name} · </strong>}
          {fit.value.isLaterRound && <strong>Round {fit.value.round} · </strong>}
          <span id="source">{summary.source}</span>
        </summary>
        <p id="run-line" data-testid="run-line">
          {summary.run || 'Nothing has been fitted yet.'}
        </p>
        <p id="caveat" class="telling">
          {typeset(summary.caveat)}
        </p>
      </details>
    </div>
  );
}

export function FirstScreen({ fit }: { fit: Fit }) {
  const { value } = fit;
  const [by, setBy] = useState<Progress>('seconds');
  const [figures, pointed] = usePointed<HTMLDivElement>('figures');
  const summary = useMemo(() => value.summary(), [value]);
  const earlier = overlaidRuns.value;
  const [spectrum, convergence, gain, phase] = useMemo(() => {
    const overlaid = (plotOf: (run: FitResult) => Plot, plot = plotOf(value)) => {
      earlier.forEach(({ result, name }, at) => {
        if (isFit(result)) plot.underlay(plotOf(result.value), name, at);
      });
      return plot;
    };
    return [
      overlaid((run) => run.spectrumBeside(value), value.plot('spectrum', by)),
      overlaid((run) => run.plot('convergence', by)),
      value.plot('am-am', by),
      value.plot('am-pm', by),
    ] as const;
  }, [value, by, earlier]);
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
