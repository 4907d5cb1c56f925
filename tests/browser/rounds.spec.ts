// What leaves the page for an amplifier, when a bench does not keep to the straight path.

import { mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { expect, test } from './fixtures.ts';
import * as ui from './playground.ts';
import { csv, measure, parse, tones, type Signal } from './signals.ts';

const QUICK = 'layers=1&iterations=20';

function withPeak(peak: number, signal: Signal): Signal {
  const scale = peak / Math.max(...signal.map((sample) => Math.hypot(...sample)));
  return signal.map(([re, im]) => [scale * re, scale * im]);
}

const X = withPeak(1, tones(8000, 1));
const pairOf = (x: Signal) => [
  ui.textFile('input.csv', csv(x)),
  ui.textFile('output.csv', csv(measure(x, 0.4, 3))),
];
const waveform = async (page: Page) => parse((await ui.exported(page, 'Download waveform')).buffer);
const roundsOf = async (page: Page) =>
  JSON.parse((await ui.savedModel(page)).buffer.toString()).rounds.length;

async function aRun(page: Page, files: Parameters<typeof ui.open>[1] = pairOf(X)): Promise<void> {
  await ui.visit(page, QUICK);
  await ui.open(page, files);
  await ui.run(page);
}

test('a bench writes over its files on disk, and the next round opens', async ({ page }, info) => {
  mkdirSync(info.outputDir, { recursive: true });
  const write = (name: string, signal: Signal, time: number) => {
    const path = info.outputPath(name);
    writeFileSync(path, csv(signal));
    utimesSync(path, time, time);
    return path;
  };
  const play = (x: Signal, time: number) => [
    write('input.csv', x, time),
    write('output.csv', measure(x, 0.4, 3), time),
  ];
  await aRun(page, play(X, 1e9));
  const played = await waveform(page);
  const round = play(played, 1.1e9);
  await page.getByLabel('Open next round').setInputFiles(round);
  await expect(ui.state(page)).toHaveText(/ready|failed/);
  await ui.run(page);
  play(await waveform(page), 1.2e9);
  expect([(await waveform(page)).length, await roundsOf(page)]).toEqual([X.length, 2]);
});

test('dropped files that hold the page’s waveform are its next round', async ({ page }) => {
  await aRun(page);
  // As a generator holds it: in other units, and rounded.
  const played = await waveform(page);
  const counts: Signal = played.map(([re, im]) => [Math.round(2e4 * re), Math.round(2e4 * im)]);
  await ui.open(page, [pairOf(counts)[0], pairOf(played)[1]]);
  await ui.run(page);
  expect(await roundsOf(page)).toBe(2);
  expect((await ui.exported(page, 'Download waveform')).name).toBe('predistorted-round-2.csv');
});

test('after a reload, another signal with the same peak is not the original', async ({ page }) => {
  await aRun(page);
  await page.getByLabel('Open next round').setInputFiles(pairOf(await waveform(page)));
  await expect(page.locator('#verdict')).toContainText('and measured at');
  await ui.run(page);
  await page.reload();
  await ui.open(page, pairOf(withPeak(1, tones(8000, 2))));
  expect(await page.locator('#banner').innerText()).toContain('This is not the capture');
  await expect(page.getByRole('button', { name: 'Export' })).toBeDisabled();
});

test('Export asks before it saves a waveform beyond what was measured', async ({ page }) => {
  const saved: string[] = [];
  page.on('download', (download) => saved.push(download.suggestedFilename()));
  const apply = (peak: number) =>
    page
      .getByLabel('Apply to another signal')
      .setInputFiles(ui.textFile('other.csv', csv(withPeak(peak, tones(8000, 2)))));
  await aRun(page);
  await ui.press(page, 'Export');
  await apply(2);
  await expect(page.getByTestId('doubt').locator('.warning').first()).toContainText('dB');
  await ui.press(page, 'Cancel');
  expect(saved).toEqual([]);

  await apply(2);
  await ui.downloaded(page, () => ui.press(page, 'Save anyway'));
  await ui.downloaded(page, () => apply(0.9));
  await expect(page.getByRole('dialog').locator('.warning')).toHaveCount(0);
  expect(saved).toHaveLength(2);
});
