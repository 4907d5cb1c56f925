// Redraws the pictures of the README and of the worked example, which hold that example's figures.

import { join } from 'node:path';
import type { Locator, Page } from '@playwright/test';
import { expect, test } from '../tests/browser/fixtures.ts';
import * as ui from '../tests/browser/playground.ts';

/** Plots are drawn in tasks of their own, after the words. */
const DRAWING_MS = 1000;

test('pictures', async ({ freshPage }) => {
  const page = await freshPage({ reducedMotion: 'reduce', viewport: { width: 1366, height: 768 } });
  async function save(target: Page | Locator, name: string): Promise<void> {
    await page.mouse.move(0, 0);
    await page.waitForTimeout(DRAWING_MS);
    await target.screenshot({ path: join(import.meta.dirname, '../docs', name) });
  }
  await ui.visit(page);
  await ui.run(page);
  await save(page, 'screenshot.png');

  await ui.visit(page, 'example=doherty');
  await save(page.getByTestId('spectrum'), 'pictures/capture.png');
  console.log(await ui.figures(page));
  await ui.run(page);
  await save(page.locator('.first-screen'), 'pictures/prediction.png');
  await ui.press(page, 'Play a round');
  await expect(page.locator('#verdict')).toContainText('and simulated at');
  console.log(await page.locator('#verdict').innerText());
  await ui.run(page);
  await ui.panel(page, 'Rounds');
  await save(page.locator('#details > .card'), 'pictures/rounds.png');
  await ui.deploy(page);
  await page.getByRole('button', { name: /Take 8 lookup tables/ }).press('Enter');
  await expect(page.getByTestId('deployment')).toContainText('8 lookup tables');
  await save(page.locator('#details > .card'), 'pictures/deploy.png');
});
