// One screen, and one panel beneath it.

import type { Page } from '@playwright/test';
import { expect, test } from './fixtures.ts';
import * as ui from './playground.ts';
import { csv, measure, tones } from './signals.ts';

const QUICK = 'layers=1&iterations=20';
const X = tones(4000, 1);
const PAIR = [ui.textFile('input.csv', csv(X)), ui.textFile('output.csv', csv(measure(X, 0.4, 3)))];

const tabs = (page: Page) => page.getByRole('tab').allInnerTexts();
const heightOf = (page: Page) => page.evaluate(() => document.documentElement.scrollHeight);

async function expectTwoScreens(page: Page): Promise<void> {
  for (const name of await tabs(page)) {
    await ui.panel(page, name);
    await ui.ended(page);
    await expect(page.getByRole('tabpanel')).toHaveCount(1);
    expect(await heightOf(page), name).toBeLessThanOrEqual(2 * 768);
  }
}

test('at 1366 × 768 a result is at most two screens tall, with any panel open', async ({
  page,
}) => {
  await ui.visit(page, 'layers=2&blocks=3&iterations=15&flaw=spur&predistorter=lut&papr=8');
  await ui.run(page);
  expect(await heightOf(page)).toBeLessThanOrEqual(2 * 768);
  expect(await tabs(page)).toHaveLength(9);
  await expect(page.getByRole('tab', { name: 'Recent runs' })).toBeInViewport();
  await expectTwoScreens(page);

  await page.goto('./#view=compare&layers=1&passes=10');
  await ui.run(page);
  await expectTwoScreens(page);
});

for (const [width, height] of [
  [1366, 768],
  [1280, 800],
]) {
  test(`at ${width} × ${height}, warnings leave the spectrum 200 px`, async ({ freshPage }) => {
    const page = await freshPage({ viewport: { width, height } });
    await ui.visit(page, `${QUICK}&back-off=-2`);
    await ui.open(page, PAIR);
    await ui.run(page);
    await page.getByLabel('Layers').fill('2');
    await page.keyboard.press('Enter');
    await ui.press(page, 'Channels (guessed)');
    expect(await page.locator('.first-screen .warning').count()).toBeGreaterThanOrEqual(2);
    const area = await page.getByTestId('spectrum').locator('.area').boundingBox();
    expect(area?.height).toBeGreaterThanOrEqual(200);
  });
}

test('nothing empty is shown, and the address says which panel is open', async ({
  page,
  freshPage,
}) => {
  await ui.visit(page, `${QUICK}&example=rapp`);
  expect(await tabs(page)).toEqual(['Signal chain', 'Constellation', 'Inside the cascade']);
  await ui.run(page);
  await ui.panel(page, 'Rounds');
  await expect(page).toHaveURL(/panel=rounds/);
  await expect(page.getByTestId('rounds')).toHaveCount(0);
  await page.reload();
  await expect(page.getByRole('tab', { selected: true })).toHaveText('Rounds');

  const other = await freshPage();
  await other.goto(await ui.share(page));
  await expect(other.getByRole('tab', { name: 'Models compared' })).toBeVisible();
  expect(await tabs(other)).not.toContain('Inside the cascade');
});

test('on a phone, Run leaves the sliders on the screen, and a panel its tabs', async ({
  freshPage,
}) => {
  const page = await freshPage({ viewport: { width: 390, height: 844 }, reducedMotion: 'reduce' });
  await ui.visit(page, QUICK);
  await ui.run(page);
  const slider = await page.getByLabel('Drive (dB)').boundingBox();
  const bar = await page.locator('.run-bar').boundingBox();
  expect((slider?.y ?? NaN) + (slider?.height ?? NaN)).toBeLessThanOrEqual(bar?.y ?? NaN);
  await expect(page.getByTestId('spectrum')).toBeInViewport({ ratio: 1 });

  for (const name of ['Constellation', 'Inside the cascade', 'Signal chain']) {
    await ui.panel(page, name);
    await expect(page.getByRole('tabpanel').locator('.drawing svg').first()).toBeInViewport();
    await expect(page.getByRole('tablist')).toBeInViewport({ ratio: 1 });
  }
});
