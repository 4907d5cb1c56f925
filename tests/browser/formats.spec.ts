// Files as instruments and tools save them open in the page, and a waveform leaves as it came.

import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { expect, skipLoudly, test } from './fixtures.ts';
import * as ui from './playground.ts';

const REPOSITORY = join(import.meta.dirname, '../..');
const PAIR = `
import numpy as np, sys
rng = np.random.default_rng(1)
x = np.fft.ifft(rng.normal(size=(2048, 2)) @ [1, 1j] * (abs(np.fft.fftfreq(2048)) < 0.09))
x *= 0.9 / abs(x).max()
for name, z in zip(sys.argv[1:], [x, x * (1 - 0.2 * abs(x) ** 2) + 1e-3 * rng.normal(size=2048)]):
    np.save(name, np.round(z * 32768) / 32768)
`;

/** One synthetic capture in every format. Returns the files of the format with a name. */
function everyFormat(): (name: string) => string[] {
  const python = process.env.DPD_PYTHON ?? '';
  if (!python) skipLoudly('DPD_PYTHON is not set; run `cargo xtask test`');
  const folder = test.info().outputPath('formats');
  const pair = [join(folder, 'x.npy'), join(folder, 'y.npy')];
  mkdirSync(folder, { recursive: true });
  execFileSync(python, ['-c', PAIR, ...pair]);
  execFileSync(python, ['-B', join(REPOSITORY, 'tests/python/every_format.py'), ...pair, folder]);
  return (name) => readdirSync(join(folder, name)).map((file) => join(folder, name, file));
}

async function open(page: Page, files: string[]): Promise<void> {
  await page.getByRole('button', { name: 'Rapp' }).click();
  await expect(page.locator('#source')).toContainText('Rapp');
  await ui.open(page, files);
  await expect(page.locator('#source')).toContainText('2048');
}

test(
  'dumps, workbooks and instrument files give one result, and a guess can be overruled',
  { tag: '@both' },
  async ({ page }) => {
    const files = everyFormat();
    await ui.visit(page, 'task=amplifier');
    await open(page, files('complex64.npy'));
    const evm = await ui.figure(page, 'evm');
    const names = [
      'logic-analyser',
      'packed.mem',
      'xlsx',
      'rf.tdms',
      'tektronix.tiq',
      'keysight-89600.bin',
    ];
    for (const name of [
      ...names,
      'hdf5-dense',
      'hdf5-tree-lzf',
      'hdf5-native-complex',
      'named-pairs',
      'unsigned',
    ]) {
      await open(page, files(name));
      expect(await ui.figure(page, 'evm'), name).toBeCloseTo(evm, 1);
    }
    await expect(page.locator('#check')).toContainText("16-bit two's complement");
    await page.getByText('Rate, channels and repairs').click();
    await page.getByLabel('Whole numbers are').selectOption('offset16');
    await expect(page.locator('#check')).toContainText('read as 16-bit offset binary');
  },
);

test("Octave's own files open", async ({ page }) => {
  await ui.visit(page);
  for (const name of ['octave-text.mat', 'octave-binary.mat']) {
    await ui.open(page, join(REPOSITORY, 'crates/formats/tests/samples', name), 'failed');
    // Both signals are found, and are too short for a capture.
    await expect(page.getByLabel('Amplifier input')).toContainText('s.x');
    await expect(page.getByLabel('Amplifier input')).toContainText('c{2}');
  }
});

test('a waveform is proposed in the type that was read, and its level is stated', async ({
  page,
}) => {
  const files = everyFormat();
  await ui.visit(page, 'layers=1&iterations=5');
  await open(page, files('keysight-89600.bin'));
  await ui.run(page);
  await ui.deploy(page);
  await expect(page.getByLabel('File format')).toHaveValue('bin ci16_be');
  await ui.press(page, 'Export');
  const format = page.getByLabel('Waveform format');
  await expect(format.locator(':checked')).toContainText('Keysight');
  const words = await ui.downloaded(page, () => ui.press(page, 'Download waveform'));
  await expect(page.getByRole('dialog')).toContainText(/RMS level changes by [−+]\d.* peak by/);
  await format.selectOption('csv');
  const text = await ui.downloaded(page, () => ui.press(page, 'Download waveform'));

  const parts = text.buffer.toString().trim().split(/[,\n]/).slice(2).map(Number);
  expect([words.name, words.buffer.length]).toEqual(['predistorted-round-1.bin', 2 * parts.length]);
  expect(
    parts.every((part, at) => Math.abs(words.buffer.readInt16BE(2 * at) - 32768 * part) <= 0.5),
  ).toBe(true);
});
