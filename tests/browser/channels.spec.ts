// The channel plan is corrected on the spectrum, and the figures follow.

import type { Page } from '@playwright/test';
import { expect, test } from './fixtures.ts';
import * as ui from './playground.ts';

const LENGTH = 8192;

/** A carrier from −0.09 to 0.09 fs, of which the upper third is not in use, and its compressed copy. */
function capture() {
  const lines = Array.from({ length: 983 }, (_, at) => ({
    bin: at - 737,
    phase: (at * at * at * 0.618) % 6.283,
  }));
  const rows = Array.from({ length: LENGTH }, (_, n) => {
    const sum = (wave: (angle: number) => number) =>
      lines.reduce(
        (total, { bin, phase }) => total + wave((2 * Math.PI * bin * n) / LENGTH + phase),
        0,
      ) / 100;
    const [i, q] = [sum(Math.cos), sum(Math.sin)];
    const gain = 1 / Math.sqrt(1 + i * i + q * q);
    return [i, q, i * gain, q * gain].join();
  });
  return ui.textFile('pair.csv', ['I_in,Q_in,I_out,Q_out', ...rows].join('\n'));
}

const channels = (page: Page) => page.getByLabel('Drag an edge');
const edge = (page: Page, side: string) =>
  page.getByRole('slider', { name: `${side} edge of channel 1` });
const valueOf = async (page: Page, side: string) =>
  Number(await edge(page, side).getAttribute('aria-valuenow'));

async function openEditor(page: Page): Promise<void> {
  await ui.visit(page);
  await expect(page.getByRole('button', { name: /^Channels/ })).toBeHidden();
  await ui.open(page, capture());
  await expect(page.locator('#source')).toContainText('guessed');
  await ui.press(page, 'Channels (guessed)');
  await expect(edge(page, 'Upper')).toBeVisible();
}

test('dragging an edge corrects the plan, the figures and the address', async ({
  page,
  freshPage,
}) => {
  await openEditor(page);
  const guessed = await ui.figure(page, 'aclr');
  const [lower, upper] = [
    await edge(page, 'Lower').boundingBox(),
    await edge(page, 'Upper').boundingBox(),
  ];
  if (!lower || !upper) throw new Error('The edges are not drawn.');
  const [low, high] = [await valueOf(page, 'Lower'), await valueOf(page, 'Upper')];
  const pixels = ((0.1 - high) * (upper.x + upper.width - lower.x)) / (high - low);
  await page.mouse.move(upper.x + 7, upper.y + 40);
  await page.mouse.down();
  await page.mouse.move(upper.x + 7 + pixels, upper.y + 40, { steps: 4 });
  await page.mouse.up();

  await expect(page.locator('#source')).not.toContainText('guessed');
  expect(await valueOf(page, 'Upper')).toBeCloseTo(0.1, 2);
  expect(decodeURIComponent(page.url())).toContain(`channels=${await channels(page).inputValue()}`);
  // The upper adjacent channel now lies beyond most of the regrowth.
  expect(await ui.figure(page, 'aclr')).toBeLessThan(guessed - 3);

  await ui.run(page);
  await ui.panel(page, 'CCDF');
  await expect(page.getByTestId('ccdf')).toContainText('Predistorted input');
  const link = await ui.share(page);
  expect(link.length).toBeLessThanOrEqual(2000);
  const reader = await freshPage();
  await reader.goto(link);
  await expect.poll(() => ui.figures(reader)).toBe(await ui.figures(page));

  await ui.press(page, 'Guess again');
  // The fit stays, so the measured figure now stands before the predicted one.
  const measured = page.locator('#figures .before').first();
  await expect.poll(async () => ui.numberIn(await measured.innerText())).toBe(guessed);
});

test('a plan is typed or moved by keys, and a wrong one is refused', async ({ page }) => {
  await openEditor(page);
  await channels(page).fill('0:0.2, 0.05:0.2');
  await channels(page).press('Enter');
  await expect(page.getByTestId('spectrum').getByRole('alert')).toContainText('overlap');
  await expect(page.locator('#source')).toContainText('guessed');

  await channels(page).fill('0:0.2');
  await channels(page).press('Enter');
  await expect.poll(() => valueOf(page, 'Lower')).toBeCloseTo(-0.1, 6);
  await edge(page, 'Lower').press('ArrowLeft');
  await expect(channels(page)).not.toHaveValue('0:0.2');
  expect(await valueOf(page, 'Lower')).toBeLessThan(-0.1);
  await expect(edge(page, 'Lower')).toBeFocused();
});

test('the first figure is named for what the plan makes of it', async ({ page }) => {
  await ui.visit(page);
  await expect(page.locator('#figures summary').first()).toHaveText('ACLR');
  await ui.open(page, capture());
  await page.getByText('Rate, channels and repairs').click();
  await page.getByLabel('Sample rate (Hz)').fill('150e6');
  await page.getByLabel('Sample rate (Hz)').press('Enter');
  await page.getByLabel('Standard', { exact: true }).selectOption('lte');
  await expect(page.locator('#figures summary').first()).toContainText('LTE');
  await expect(page.locator('#figures')).toContainText('limit −45: fails');
  await page.getByLabel('Standard', { exact: true }).selectOption('wifi');
  await expect(page.locator('#figures summary').first()).toHaveText('Wi-Fi mask margin');
});
