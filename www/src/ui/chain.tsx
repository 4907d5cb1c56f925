// The signal chain as a picture. Choosing a point shows the signal there.

import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { traceChain } from '../app/exports.ts';
import type { Fit } from '../app/result.ts';
import { edit } from '../app/state.ts';
import type { FitResult, SignalChain } from '../viewer.ts';
import { app } from './app.ts';
import { ErrorNotice, useAttempt, useInView } from './parts.tsx';
import { PlotCard } from './plot.tsx';
import { pointer } from './pointer.ts';

/** Each block, and what is seen at its output. */
const STAGES = [
  [
    'Signal',
    'The waveform that is to be sent. Its rare peaks set how hard the amplifier can be driven.',
  ],
  [
    'Crest reduction',
    'Crest-factor reduction trims the peaks, at a cost in EVM. It is off until Deploy sets a crest factor.',
  ],
  [
    'Predistorter',
    'The drive is backed off, and its peaks are stretched by as much as the amplifier will compress them.',
  ],
  [
    'Amplifier',
    'The amplifier flattens peaks that come near saturation, which spreads power into the adjacent channels.',
  ],
  [
    'Receiver',
    'The receiver adds its noise. This is what a capture holds, and what the figures are of.',
  ],
] as const;
const PREDISTORTER = 2;
const BYPASSED = 'Without predistortion the signal goes to the amplifier as it is.';

export function Chain({ fit }: { fit: Fit }) {
  const { probe } = app.desk.value;
  const place = useRef<HTMLDivElement>(null);
  const [traced, setTraced] = useState<{ of: FitResult; chain: SignalChain }>();
  const [problem, attempt] = useAttempt();
  // It takes the worker a moment, so it waits until it is looked at and nothing runs.
  const isWatched = useInView(place) || pointer.value.at?.startsWith('chain') === true;
  const isDue = isWatched && !app.isBusy.value && !app.opening.value && traced?.of !== fit.value;
  useEffect(() => {
    const controller = new AbortController();
    const trace = async () =>
      setTraced({ of: fit.value, chain: await traceChain(app, fit, controller.signal) });
    if (isDue)
      attempt(() =>
        trace().catch(
          (error: unknown) => controller.signal.aborted || Promise.reject(error as Error),
        ),
      );
    return () => controller.abort();
  }, [isDue, fit.value]);

  const canSwitch =
    traced?.of === fit.value
      ? traced.chain.hasPredistorter
      : fit.value.hasPredistorter && fit.value.isFitted;
  const isOn = canSwitch && probe.isOn;
  const isDrawnOn = isOn && traced?.chain.hasPredistorter === true;
  const plots = useMemo(
    () => traced?.chain.plots(traced.of, probe.stage, isDrawnOn) ?? [],
    [traced, probe.stage, isDrawnOn],
  );
  const look = (change: Partial<typeof probe>) => {
    edit(app, { probe: { ...probe, ...change } });
    place.current?.scrollIntoView({ block: 'nearest' });
  };
  return (
    <div id="chain" class="stack">
      <div class="row">
        <ol id="stages" aria-label="Show the signal after">
          {STAGES.map(([name], stage) => (
            <li class={stage === PREDISTORTER && !isOn ? 'bypassed' : ''}>
              <button aria-pressed={stage === probe.stage} onClick={() => look({ stage })}>
                {name}
              </button>
            </li>
          ))}
        </ol>
        <label class="row switch">
          <input
            type="checkbox"
            role="switch"
            checked={isOn}
            disabled={!canSwitch}
            onChange={() => look({ isOn: !isOn })}
          />{' '}
          Predistortion
        </label>
      </div>
      <p id="stage-about" class="hint telling">
        {probe.stage === PREDISTORTER && !isOn ? BYPASSED : STAGES[probe.stage]?.[1]}
      </p>
      <ErrorNotice id="chain-error" problem={problem} />
      <div
        ref={place}
        id="chain-plots"
        class={`side-by-side ${traced?.of === fit.value ? '' : 'stale'}`}
      >
        {plots.map((plot, at) => (
          <PlotCard id={at === 0 ? 'chain-spectrum' : 'chain-envelope'} plot={plot} />
        ))}
      </div>
    </div>
  );
}
