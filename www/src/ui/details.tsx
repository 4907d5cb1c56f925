// Under the first screen: the baselines, the rounds at the bench, the CCDF, the constellation and the cascade.

import type { ComponentChild } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import type { FitResult, Picture } from '../viewer.ts';
import { app } from './app.ts';
import { InsideTheCascade } from './cascades.tsx';
import { Opener, Table, typeset, useInView } from './parts.tsx';
import { PlotCard } from './plot.tsx';
import { TestSignal } from './test-signal-dialog.tsx';

function Loop() {
  return (
    <section class="card stack" aria-labelledby="loop-title">
      <h2 id="loop-title">From prediction to measurement</h2>
      <ol>
        <li>
          <strong>Run</strong>, then <strong>Export</strong> the waveform.
        </li>
        <li>Play it at the same level, and capture the output again.</li>
        <li>
          <strong>Open next round</strong> with both files: played and captured.
        </li>
        <li>
          <strong>Run</strong> again. The fit goes on from the last models.
        </li>
      </ol>
      <p class="hint">
        For a virtual amplifier, <strong>Play a round</strong> does the first three.
      </p>
      <div class="row">
        No waveform to play?
        <Opener
          label="Make a test signal"
          title="Test signal"
          button={{ disabled: app.isBusy.value }}
        >
          <TestSignal />
        </Opener>
      </div>
    </section>
  );
}

function Cards({ value, query }: { value: FitResult; query: string }) {
  const {
    comparison: [headings, ...rows],
    caveat,
  } = useMemo(() => value.summary(), [value]);
  const plot = (picture: Picture) => value.plot(picture, 'seconds');
  const plots = useMemo(
    () => ({ rounds: plot('rounds'), ccdf: value.ccdf(), constellation: plot('constellation') }),
    [value],
  );
  return (
    <>
      {headings && (
        <section class="card stack" aria-labelledby="baselines-title">
          <h2 id="baselines-title">Beside the usual polynomials</h2>
          <Table name="Models compared" headings={headings} rows={rows} />
          <p id="caveat" class="hint telling">
            {typeset(caveat)}
          </p>
        </section>
      )}
      <div id="detail-plots" class="side-by-side">
        {!plots.rounds.isEmpty && <Loop />}
        {Object.entries(plots).map(
          ([id, plot]) => !plot.isEmpty && <PlotCard key={id} id={id} plot={plot} />,
        )}
      </div>
      <InsideTheCascade value={value} query={query} />
    </>
  );
}

export function Details({ value }: { value: FitResult }) {
  const place = useRef<HTMLDivElement>(null);
  // During a run what is scrolled away stays as it is, to leave the cores to the run.
  const cards = useRef<ComponentChild>(null);
  if (useInView(place) || !app.isBusy.value || !cards.current)
    cards.current = <Cards value={value} query={app.query.value} />;
  return (
    <div ref={place} class="stack">
      {cards.current}
    </div>
  );
}
