// Checks this device's arithmetic against the reference, then times it.

import type { ComponentChild } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { abandon } from '../app/runner.ts';
import { problemOf } from '../errors.ts';
import type { Timing } from '../worker/protocol.ts';
import { app } from './app.ts';
import { ErrorNotice, Table, useAttempt } from './parts.tsx';

const CASES = { cases: 40 };
const HEADINGS = ['Path', 'ms', 'ns a sample and block', 'GFLOP/s', 'Of peak rate', '× scalar'];

function row({
  name,
  milliseconds,
  nanoseconds_per_sample_and_block,
  gigaflops,
  percent_of_ceiling,
  times_scalar,
}: Timing): string[] {
  const figures = [milliseconds, nanoseconds_per_sample_and_block, gigaflops].map((figure) =>
    figure.toFixed(1),
  );
  return [name, ...figures, `${percent_of_ceiling.toFixed(0)} %`, times_scalar.toFixed(1)];
}

async function measure(signal: AbortSignal, show: (part: ComponentChild) => void): Promise<void> {
  abandon(app);
  const worst = await app.session.call('checkArithmetic', CASES, { signal });
  const figure = <span data-testid="arithmetic-error">{worst.toExponential(1)}</span>;
  show(
    <p>
      Largest error against the f64 reference, over {CASES.cases} random models: {figure}
    </p>,
  );
  const gpu = await app.session.call('checkGpu', CASES, { signal }).then(
    ([name, error]) => (
      <>
        The same on the {name}: <span data-testid="gpu-error">{error.toExponential(1)}</span>
      </>
    ),
    (error: unknown) => `WebGPU was not checked, since ${problemOf(error).message}.`,
  );
  show(<p data-testid="gpu-check">{gpu}</p>);
  const timings = await app.session.call('benchmark', null, { signal });
  const table = <Table name="Timings" headings={HEADINGS} rows={timings.map(row)} />;
  show(
    <div data-testid="timings" data-timings={JSON.stringify(timings)}>
      {table}
    </div>,
  );
}

export function Benchmark() {
  const [parts, setParts] = useState<ComponentChild[]>([]);
  const [problem, attempt] = useAttempt();
  useEffect(() => {
    const controller = new AbortController();
    attempt(() => measure(controller.signal, (part) => setParts((before) => [...before, part])));
    return () => controller.abort();
  }, []);
  return (
    <>
      <p class="hint">
        One gradient of a 4 × 1 model on 184,320 synthetic samples; the best of nine.
      </p>
      {parts}
      {parts.length < 3 && !problem && <p role="status">Measuring…</p>}
      <ErrorNotice problem={problem} />
    </>
  );
}
