import { readFileSync, writeFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { expect, test } from '../tests/browser/fixtures.ts';
import * as ui from '../tests/browser/playground.ts';
import { lte, print } from './tools.ts';

const NPY_HEADER = 128;

/** lte-10c, ten times in a row. */
function longCapture(): string[] {
  return lte().map((path, at) => {
    const bytes = readFileSync(path);
    const header = bytes.subarray(0, NPY_HEADER).toString('latin1');
    const longer = header.replace('245760', '2457600').replace(' \n', '\n');
    const copy = test.info().outputPath(['input.npy', 'output.npy'][at]);
    const body = Array<Buffer>(10).fill(bytes.subarray(NPY_HEADER));
    writeFileSync(copy, Buffer.concat([Buffer.from(longer, 'latin1'), ...body]));
    return copy;
  });
}

/**
 * The peak resident size of the largest renderer, which holds the page and its workers: in all,
 * and in brackets without the files it maps, which are Chromium's own program. Linux only.
 */
async function peakMegabytes(page: Page): Promise<string> {
  const session = await page.context().browser()?.newBrowserCDPSession();
  const processes = (await session?.send('SystemInfo.getProcessInfo'))?.processInfo ?? [];
  const renderers = processes.filter(
    ({ type }) => type === 'renderer' && process.platform === 'linux',
  );
  const sizes = renderers.map(({ id }) => {
    const status = readFileSync(`/proc/${id}/status`, 'utf8');
    const megabytes = (field: string) => 1.024e-3 * parseInt(status.split(`${field}:`)[1]);
    return [megabytes('VmHWM'), megabytes('VmHWM') - megabytes('RssFile')].map(Math.round);
  });
  const [largest] = sizes.sort((a, b) => b[0] - a[0]);
  return largest ? `${largest[0]} (${largest[1]})` : '';
}

/** Returns a function that gives the longest main-thread task so far; 0 if none took 50 ms. */
async function watchTasks(page: Page): Promise<() => Promise<number>> {
  const durations = await page.evaluateHandle(() => {
    const seen = [0];
    const note = (list: PerformanceObserverEntryList) =>
      seen.push(...list.getEntries().map((task) => task.duration));
    new PerformanceObserver(note).observe({ type: 'longtask' });
    return seen;
  });
  return () => durations.evaluate((seen) => Math.round(Math.max(...seen)));
}

function stopMilliseconds(page: Page): Promise<number> {
  return page.evaluate(async () => {
    const start = performance.now();
    document.getElementById('stop')?.click();
    while (document.getElementById('run-state')?.textContent === 'running') {
      await new Promise((next) => setTimeout(next));
    }
    return Math.round(performance.now() - start);
  });
}

test('a capture ten times as long', async ({ freshPage }) => {
  const rows = [];
  for (const [samples, files] of [
    ['245,760', lte()],
    ['2,457,600', longCapture()],
  ] as const) {
    const page = await freshPage();
    await ui.visit(page, 'task=amplifier&method=lbfgs&iterations=60');
    await ui.open(page, files);
    const longestTask = await watchTasks(page);
    await ui.run(page);
    const seconds = Number(
      /in ([\d.]+) s/.exec((await page.getByTestId('run-line').textContent()) ?? '')?.[1],
    );
    const modelling = await peakMegabytes(page);
    await page.evaluate(() => (location.hash = 'seconds=12'));
    await expect(page.getByLabel('Task')).toHaveValue('linearise');
    await ui.run(page);
    rows.push([
      samples,
      (1000 * seconds) / 60,
      modelling,
      await peakMegabytes(page),
      await longestTask(),
    ]);
    await page.close();
  }
  const headings = ['ms an L-BFGS iteration', 'Peak MB', 'After linearise', 'Longest task (ms)'];
  print('lte-10c, and the same ten times over', ['Samples', ...headings], rows);
});

test('stopping', async ({ freshPage }) => {
  const rows = [];
  for (const settings of [
    'method=auto',
    'method=lbfgs',
    'method=ssm',
    'method=adam',
    'layers=8&blocks=3',
  ]) {
    const page = await freshPage();
    await ui.visit(page, `task=amplifier&seconds=600&${settings}`);
    await ui.open(page, lte());
    const times = [];
    for (const wait of [700, 1300, 2100]) {
      await ui.press(page, 'Run');
      await page.waitForTimeout(wait);
      times.push(await stopMilliseconds(page));
    }
    rows.push([settings, Math.max(...times)]);
    await page.close();
  }
  print('From Stop to the result on lte-10c, the worst of three', ['Settings', 'ms'], rows);
});
