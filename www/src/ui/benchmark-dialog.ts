// Checks this device's arithmetic against the reference, then times it.

import type { App } from '../app/app.ts';
import { messageOf } from '../errors.ts';
import type { Timing } from '../worker/protocol.ts';
import { openDialog } from './dialog.ts';
import { byId, el, errorNotice, say, table } from './dom.ts';

const CASES = 40;
const HEADINGS = ['Path', 'ms', 'ns a sample and block', 'GFLOP/s', 'Of peak rate', '× scalar'];

function row(timing: Timing): string[] {
  return [
    timing.name,
    timing.milliseconds.toFixed(1),
    timing.nanoseconds_per_sample_and_block.toFixed(1),
    timing.gigaflops.toFixed(1),
    `${timing.percent_of_ceiling.toFixed(0)} %`,
    timing.times_scalar.toFixed(1),
  ];
}

async function gpuVerdict(bridge: App['bridge']): Promise<(string | HTMLElement)[]> {
  try {
    const [name, worst] = await bridge.call('checkGpu', { cases: CASES }).reply;
    const figure = el('span', { 'data-testid': 'gpu-error' }, worst.toExponential(1));
    return [`The same on the ${name}: `, figure];
  } catch (refusal) {
    return [`WebGPU was not checked, since ${messageOf(refusal)}.`];
  }
}

async function measure({ bridge, runner }: App): Promise<void> {
  runner.abandon();
  const about = 'One gradient of a 4 × 1 model on 184,320 synthetic samples; the best of nine.';
  const [waiting, error] = [el('p', { role: 'status' }, 'Measuring…'), errorNotice()];
  openDialog('This device', el('p', { class: 'hint' }, about), waiting, error);
  try {
    const worst = await bridge.call('checkArithmetic', { cases: CASES }).reply;
    const figure = el('span', { 'data-testid': 'arithmetic-error' }, worst.toExponential(1));
    const lead = `Largest error against the f64 reference, over ${String(CASES)} random models: `;
    waiting.before(el('p', {}, lead, figure));
    waiting.before(el('p', { 'data-testid': 'gpu-check' }, ...(await gpuVerdict(bridge))));
    const timings = await bridge.call('benchmark', null).reply;
    const result = table('Timings', HEADINGS, timings.map(row));
    Object.assign(result.dataset, { testid: 'timings', timings: JSON.stringify(timings) });
    waiting.replaceWith(result);
  } catch (refusal) {
    waiting.remove();
    say(error, messageOf(refusal));
  }
}

export function mountBenchmark(app: App): void {
  byId('benchmark').addEventListener('click', () => void measure(app));
}
