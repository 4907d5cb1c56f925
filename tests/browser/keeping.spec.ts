// Nothing is lost: reloads, storage, and the browser's history.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from './fixtures.ts';
import * as ui from './playground.ts';
import { csv, parse, tones } from './signals.ts';

const QUICK = 'layers=1&iterations=30';

test('a run and its model survive a reload, until the user clears them', async ({ page }) => {
  await ui.visit(page, QUICK);
  await ui.run(page);
  const [figures, model] = [await ui.figures(page), await ui.savedModel(page)];
  await page.reload();
  await expect(page.locator('#banner')).toContainText('your last run');
  expect(await ui.figures(page)).toBe(figures);
  expect((await ui.savedModel(page)).buffer.toString()).toBe(model.buffer.toString());

  await ui.press(page, 'Clear');
  expect(await page.evaluate(() => localStorage.length)).toBe(0);
  await page.reload();
  await expect(ui.state(page)).toHaveText('ready');
  await expect(page.locator('#recent-runs li')).toHaveCount(0);
});

test('runs stored in version 1 open whole', { tag: '@both' }, async ({ page }) => {
  const stored = readFileSync(join(import.meta.dirname, 'stored/runs-v1.json'), 'utf8');
  await page.addInitScript((text) => localStorage.setItem('dpd-playground.runs', text), stored);
  await ui.visit(page);
  await page.locator('#recent-runs').getByRole('button', { name: 'Open' }).click();
  await expect(page.locator('#source')).toContainText('Doherty · synthetic');
  await expect(page.locator('#figures')).toContainText('simulated → predicted');
  const model = JSON.parse((await ui.savedModel(page)).buffer.toString());
  expect(model.predistorter.cascade.weights).toHaveLength(134);
});

for (const [name, release] of [
  ['v1-rounds', 'the second release'],
  ['v2', 'version 2'],
]) {
  test(`a later round that ${release} stored gives its waveform once the original signal is open`, async ({
    page,
  }) => {
    const stored = readFileSync(join(import.meta.dirname, `stored/runs-${name}.json`), 'utf8');
    await page.addInitScript((text) => localStorage.setItem('dpd-playground.runs', text), stored);
    await ui.visit(page);
    await page
      .locator('#recent-runs li', { hasText: 'captured.csv' })
      .getByRole('button', { name: 'Open' })
      .click();
    await expect(page.locator('#banner')).toContainText('open the original signal');
    await ui.open(page, ui.textFile('signal.csv', csv(tones(8000, 1))));
    const samples = parse((await ui.exported(page, 'Download waveform')).buffer);
    // What the page that stored it exported.
    const { at, expected } = JSON.parse(
      readFileSync(join(import.meta.dirname, 'stored/waveforms.json'), 'utf8'),
    )[name];
    for (const [part, value] of samples[at].entries()) expect(value).toBeCloseTo(expected[part], 5);
  });
}

test('the page works when storage is denied', async ({ page }) => {
  await page.addInitScript(() => {
    Object.defineProperty(window, 'localStorage', {
      get() {
        throw new DOMException('denied', 'SecurityError');
      },
    });
  });
  await ui.visit(page, QUICK);
  await ui.run(page);
  await expect(page.locator('#recent-runs li')).toHaveCount(1);
  await expect(page.locator('#recent-hint')).toContainText('does not let the page store');
});

test('back and forward step through the settings', async ({ page }) => {
  await ui.visit(page);
  await page.getByRole('button', { name: 'Saleh' }).click();
  await expect(page).toHaveURL(/example=saleh/);
  await page.getByLabel('Method', { exact: true }).selectOption('adam');
  await expect(page).toHaveURL(/method=adam/);
  await page.goBack();
  await expect(page.getByLabel('Method', { exact: true })).toHaveValue('auto');
  await page.goBack();
  await expect(page.locator('#source')).toContainText('GaN');
  await page.goForward();
  await expect(page.locator('#source')).toContainText('Saleh');
});
