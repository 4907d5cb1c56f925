// Today's page against the last release's, in turns, so that a slow spell hits both alike.

import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Page } from '@playwright/test';
import { expect, sharedData, skipLoudly, test } from '../tests/browser/fixtures.ts';
import * as ui from '../tests/browser/playground.ts';
import { DIST, host, type Host } from '../tests/browser/static-host.ts';
import { SEEDS, native, print, secondsUntil } from './tools.ts';

function python(script: string, ...words: string[]): void {
  execFileSync(process.env.DPD_PYTHON ?? 'python3', [
    '-B',
    join(import.meta.dirname, script),
    ...words,
  ]);
}

/** The ACLR of the exported waveform through the virtual amplifier. */
async function played(page: Page): Promise<number> {
  await ui.press(page, 'Play a round');
  await expect(page.locator('#verdict')).toContainText('The last waveform');
  return ui.figure(page, 'aclr');
}

/** The ACLR by a polynomial that is fitted to the splits which the page did not see. */
async function byIndependentModel(page: Page): Promise<number> {
  const [model, x, y, drive, result] = [
    'model.json',
    'x.npy',
    'y.npy',
    'drive.npy',
    'result.npy',
  ].map((name) => test.info().outputPath(name));
  writeFileSync(model, (await ui.savedModel(page)).buffer);
  python('held_out.py', sharedData('captures/opendpd/APA_200MHz'), x, y);
  native('dpd', 'apply', model, x, '--out', drive);
  python('../tests/python/independent_model.py', x, y, drive, result);
  const channels = ['--bandwidth', String(200 / 983.04), '--carriers', '5'];
  return JSON.parse(native('dpd', 'inspect', x, result, ...channels, '--json')).aclr_output_db;
}

/** Milliseconds from each of several moves of the drive until the output and the prediction are redrawn. */
async function sliderDelays(page: Page): Promise<number[][]> {
  await page.getByText('Adjust amplifier and signal').click();
  await page.getByLabel('Drive (dB)').hover();
  // A hand takes this long to reach the slider, while its workers start.
  await page.waitForTimeout(1000);
  const delays = [];
  for (const drive of [-1, -2, 0, 1, 2]) {
    delays.push(await page.getByLabel('Drive (dB)').evaluate(timeRedraws, drive));
    await ui.ended(page);
  }
  return delays;
}

/** Runs in the page. Each time is of the first redrawing after the words have changed. */
function timeRedraws(slider: HTMLInputElement, drive: number): Promise<number[]> {
  const text = (selector: string) => document.querySelector(selector)?.textContent ?? '';
  const untreated = text('#figures .before');
  const haveCome = [
    () => text('#figures .before') !== untreated,
    () => text('#notes').includes('This is an estimate'),
  ];
  const [times, start] = [[0, 0], performance.now()];
  return new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      haveCome.forEach((hasCome, at) => (times[at] ||= hasCome() ? performance.now() - start : 0));
      if (times.includes(0)) return;
      observer.disconnect();
      resolve(times);
    });
    observer.observe(document.querySelector('[data-testid=spectrum] .drawing') ?? document, {
      childList: true,
    });
    slider.value = String(drive);
    slider.dispatchEvent(new Event('input'));
  });
}

const median = (values: number[]) =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Runs in the page before its own scripts. `firstFigures` is when a frame has shown them. */
function noteFirstFigures(): void {
  const firstFigures = new Promise<number>((resolve) => {
    const observer = new MutationObserver(() => {
      if (!/\d/.test(document.querySelector('[data-testid=aclr]')?.textContent ?? '')) return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() / 1000)));
    });
    observer.observe(document, { subtree: true, childList: true });
  });
  Object.assign(window, { firstFigures });
}

/**
 * Runs in the page. Drops any files once the page has figures or is ready, presses Run as soon as
 * it shows their capture, and gives the seconds of each moment since the visit began.
 */
async function visitAndRun({ files, waits }: { files: string[][]; waits: boolean }) {
  const text = (selector: string) => document.querySelector(selector)?.textContent ?? '';
  const until = async (holds: () => boolean) => {
    while (!holds()) await new Promise((next) => setTimeout(next, 5));
    return performance.now() / 1000;
  };
  const dataTransfer = new DataTransfer();
  for (const [name, contents] of files) dataTransfer.items.add(new File([contents], name));
  const figures = await (window as unknown as { firstFigures: Promise<number> }).firstFigures;
  const dropped = await until(() => !waits || text('#run-state') === 'ready');
  if (files.length > 0) dispatchEvent(new DragEvent('drop', { dataTransfer }));
  const opened = await until(() => files.every(([name]) => text('#source').includes(name)));
  document.getElementById('run')?.click();
  const done = await until(() => /done|failed/.test(text('#run-state')));
  return { figures, dropped, opened, done };
}

const row = (what: string, then: number, now: number) => [what, then, now, then / now];
const HEADINGS = ['', 'Release', 'Now', 'Ratio'];
const VISITS = 7;

let sites: Host[] = [];
test.beforeAll(async () => {
  if (!process.env.DPD_RELEASED_SITE)
    skipLoudly('run `cargo xtask bench`, which builds the release');
  sites = [await host(process.env.DPD_RELEASED_SITE), await host(DIST)];
});
test.afterAll(() => Promise.all(sites.map((site) => site.close())));

test('the whole wait, against the last release', async ({ freshPage }) => {
  const pair = ui.trainingPair().map((path) => [basename(path), readFileSync(path, 'utf8')]);
  type Moments = Awaited<ReturnType<typeof visitAndRun>>;

  /** The rows of `spans`, from visits with nothing cached. */
  async function rowsOf(
    plan: Parameters<typeof visitAndRun>[0],
    spans: Record<string, (moments: Moments) => number>,
  ) {
    const visits: Moments[][] = sites.map(() => []);
    for (let visit = 0; visit < VISITS; visit++) {
      for (const [at, site] of sites.entries()) {
        const page = await freshPage({ baseURL: site.url, serviceWorkers: 'allow' });
        await page.addInitScript(noteFirstFigures);
        await page.goto('./');
        visits[at].push(await page.evaluate(visitAndRun, plan));
        await expect(ui.state(page)).toHaveText('done');
        await page.context().close();
      }
    }
    return Object.entries(spans).map(([what, span]) =>
      row(what, median(visits[0].map(span)), median(visits[1].map(span))),
    );
  }

  print(`In Chromium, with the defaults; seconds, the median of ${VISITS} visits`, HEADINGS, [
    ...(await rowsOf(
      { files: [], waits: false },
      {
        'First visit, to the first figures': ({ figures }) => figures,
        'First visit and Run at once, to done': ({ done }) => done,
      },
    )),
    ...(await rowsOf(
      { files: pair, waits: true },
      {
        'Drop APA_200MHz, to its figures': ({ dropped, opened }) => opened - dropped,
        'Drop and Run, to done': ({ dropped, done }) => done - dropped,
      },
    )),
    ...(await rowsOf(
      { files: pair, waits: false },
      {
        'The same, dropped at the first figures': ({ dropped, done }) => done - dropped,
        'First visit, drop and Run, to done': ({ done }) => done,
      },
    )),
  ]);
});

test('from Run and from a slider, against the last release', async ({ freshPage }) => {
  /** For each site, the figures that `measure` gives for every seed, figure by figure. */
  async function inTurns(measure: (page: Page) => Promise<number[]>): Promise<number[][][]> {
    const figures: number[][][] = sites.map(() => []);
    for (const seed of SEEDS) {
      for (const [at, site] of sites.entries()) {
        const page = await freshPage({ baseURL: site.url });
        await ui.visit(page, `seed=${seed}`);
        for (const [figure, value] of (await measure(page)).entries())
          (figures[at][figure] ??= []).push(value);
        await page.close();
      }
    }
    return figures;
  }

  const rows = [];
  for (const name of ['First example (synthetic)', 'APA_200MHz']) {
    const isApa = name === 'APA_200MHz';
    const [then, now] = await inTurns(async (page) => {
      if (isApa) await ui.open(page, ui.trainingPair());
      const times = await secondsUntil(
        page,
        ['spectrum', 'Predicted'],
        ['run-state', 'done|failed'],
      );
      await expect(ui.state(page)).toHaveText('done');
      return [...times, await (isApa ? byIndependentModel : played)(page)];
    });
    for (const [at, what] of ['first prediction drawn (s)', 'done (s)'].entries()) {
      rows.push(row(`${name}: ${what}`, median(then[at]), median(now[at])));
    }
    const worst = [then, now].map((figures) => Math.max(...figures[2]).toFixed(1));
    rows.push([
      `${name}: ACLR ${isApa ? 'by an independent model' : 'when played'} (dBc)`,
      ...worst,
      '',
    ]);
  }
  const [then, now] = await inTurns(async (page) => {
    await ui.run(page);
    const delays = await sliderDelays(page);
    return [0, 1].map((at) => median(delays.map((pair) => pair[at])) / 1000);
  });
  for (const [at, what] of ['output', 'prediction'].entries()) {
    rows.push(
      row(`Slider: ${what} redrawn, over five moves (s)`, median(then[at]), median(now[at])),
    );
  }
  print('In Chromium, with the defaults; median times and the worst ACLR', HEADINGS, rows);
});
