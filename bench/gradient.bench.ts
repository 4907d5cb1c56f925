import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from '../tests/browser/fixtures.ts';
import * as ui from '../tests/browser/playground.ts';
import type { Timing } from '../www/src/worker/protocol.ts';
import { gradientTimings, native, print } from './tools.ts';

const HEADINGS = ['Path', 'ms', 'ns a sample and block', 'GFLOP/s', '% of peak rate', '× scalar'];

test('one gradient', async ({ page }) => {
  await ui.visit(page);
  const inChromium = await gradientTimings(page);
  await page.close();
  const natively: Timing[] = JSON.parse(native('examples/gradient'));
  const title = 'One gradient of a 4 × 1 model on 184,320 synthetic samples';
  print(`${title}, in Chromium`, HEADINGS, inChromium.map(Object.values));
  print(`${title}, natively`, HEADINGS, natively.map(Object.values));

  if (!process.env.DPD_PYTORCH) return;
  const script = join(import.meta.dirname, 'cascade_torch.py');
  const torchMs = Number(execFileSync(process.env.DPD_PYTORCH, [script], { encoding: 'utf8' }));
  const timesOf = (timings: Timing[]) =>
    torchMs / Math.min(...timings.slice(2).map((t) => t.milliseconds));
  print(
    `${title}, in PyTorch on every core`,
    ['ms', 'Chromium is faster by', 'Native is faster by'],
    [[torchMs, timesOf(inChromium), timesOf(natively)]],
  );
});
