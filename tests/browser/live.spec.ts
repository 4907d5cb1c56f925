// Sliders that refit as they move, and the signal chain.

import type { Page } from '@playwright/test';
import { expect, test } from './fixtures.ts';
import * as ui from './playground.ts';

/** Counts, for each kind of call, those that were sent to a worker. */
async function countCalls(page: Page): Promise<() => Promise<Record<string, number>>> {
  await page.evaluate(() => {
    const [counts, post] = [{} as Record<string, number>, Worker.prototype.postMessage];
    Object.assign(window, { counts });
    Worker.prototype.postMessage = function (this: Worker, ...words: Parameters<typeof post>) {
      counts[words[0].name] = (counts[words[0].name] ?? 0) + 1;
      post.apply(this, words);
    } as typeof post;
  });
  return () => page.evaluate('counts');
}

test('a drag builds up no queue, and ends with the result of Run', async ({ page, freshPage }) => {
  await ui.visit(page, 'layers=2');
  await ui.run(page);
  await page.getByText('Adjust amplifier and signal').click();
  await page.getByLabel('Drive (dB)').focus();
  const counts = await countCalls(page);
  // In one task, so that no worker can answer between two moves, however fast it is.
  await page.getByLabel('Drive (dB)').evaluate((slider: HTMLInputElement) => {
    for (let drive = -10; drive <= 2; drive += 0.5) {
      slider.value = String(drive);
      slider.dispatchEvent(new Event('input'));
    }
  });
  await expect(ui.state(page)).toHaveText('running');
  await ui.ended(page);
  expect(await counts()).toMatchObject({ liveRefit: 2, fit: 1 });
  await expect(page).toHaveURL(/drive=2/);

  const other = await freshPage();
  await ui.visit(other, 'layers=2&example=thermal&drive=2');
  await ui.run(other);
  expect(await ui.figures(page)).toBe(await ui.figures(other));
});

test('a step of a slider gives an estimate near the result of Run, while a long fit goes on', async ({
  page,
  freshPage,
}) => {
  const other = await freshPage();
  await ui.visit(other, 'example=thermal&drive=1');
  await ui.run(other);

  await ui.visit(page);
  await ui.run(page);
  await page.getByText('Options and budget').click();
  await page.getByLabel('Seconds').fill('600');
  await page.getByText('Adjust amplifier and signal').click();
  await page.getByLabel('Drive (dB)').fill('1');
  await expect(page.locator('#notes')).toContainText('This is an estimate');
  for (const [figure, within] of [
    ['aclr', 2],
    ['back-off', 0.3],
  ] as const) {
    expect(
      Math.abs((await ui.figure(page, figure)) - (await ui.figure(other, figure))),
      figure,
    ).toBeLessThan(within);
  }
  await ui.press(page, 'Stop');
  await ui.ended(page);
});

test('the chain shows each point, with and without predistortion', async ({ page }) => {
  await ui.visit(page, 'layers=1&iterations=30&panel=chain');
  const [envelope, predistortion] = [
    page.getByTestId('chain-envelope'),
    page.getByRole('switch', { name: 'Predistortion' }),
  ];
  await ui.press(page, 'Receiver');
  await expect(envelope).toContainText('Received');
  await expect(predistortion).toBeDisabled();
  await ui.run(page);
  await ui.press(page, 'Receiver');
  await expect(envelope).toContainText('Received, predicted');
  await predistortion.uncheck();
  await expect(envelope).not.toContainText('predicted');
  await page.locator('#stages').getByText('Predistorter').click();
  await expect(page.locator('#stage-about')).toContainText('Without predistortion');
});
