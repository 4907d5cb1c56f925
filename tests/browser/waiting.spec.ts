// What the page does while the user waits: for the engine, and for a capture's check.

import type { Page } from '@playwright/test';
import { expect, test } from './fixtures.ts';
import * as ui from './playground.ts';
import { longPair } from './signals.ts';

/** All that the first screen says and draws. */
async function picture(page: Page): Promise<string> {
  for (const plot of ['spectrum', 'am-am', 'am-pm'])
    await expect(ui.drawing(page, plot)).toBeVisible();
  return page.locator('.first-screen').innerHTML();
}

test(
  'a first visit shows, before the engine arrives, what the engine then gives',
  { tag: '@both' },
  async ({ page, freshPage }) => {
    const allowEngine = await ui.holdEngine(page);
    await page.goto('./');
    const early = await picture(page);
    await expect(ui.state(page)).toHaveText('idle');

    const other = await freshPage();
    await other.route('**/first-picture*', (route) => route.fulfill({ body: '<!doctype html>' }));
    await ui.visit(other);
    expect(early).toBe(await picture(other));

    await ui.press(page, 'Run');
    allowEngine();
    await ui.ended(page);
    expect(await ui.figure(page, 'aclr')).toBeLessThan(-55);
  },
);

/** Runs in the page, so that no machine finishes first. Gives the shares that were shown. */
function stopOnceUnderWay(): Promise<number[]> {
  const shares: number[] = [];
  return new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (document.querySelector('#run-status')?.textContent !== 'Checking the capture…') return;
      const share = document.querySelector('progress')?.value ?? NaN;
      if (share !== shares.at(-1)) shares.push(share);
      if (shares.length < 3) return;
      observer.disconnect();
      document.querySelector<HTMLElement>('#stop')?.click();
      resolve(shares);
    });
    observer.observe(document.body, { subtree: true, attributes: true, characterData: true });
  });
}

/** Runs in the page. When a busy worker really goes is up to the browser. */
function endOfAWorker(): Promise<void> {
  const { terminate } = Worker.prototype;
  return new Promise((resolve) => {
    Worker.prototype.terminate = function () {
      terminate.call(this);
      resolve();
    };
  });
}

test('a long check shows its progress, and Stop ends it and loses nothing', async ({ page }) => {
  await ui.visit(page, 'example=saleh&layers=1&iterations=15');
  await ui.run(page);
  const before = [page.url(), await ui.figures(page)];
  const [shares] = await Promise.all([
    page.evaluate(stopOnceUnderWay),
    page.evaluate(endOfAWorker),
    page.getByLabel('Open capture').setInputFiles(longPair(500_000)),
  ]);
  expect(shares[0] < shares[1] && shares[1] < shares[2] && shares[2] < 1, `${shares}`).toBe(true);

  await expect(page.locator('#banner')).toContainText('The check was stopped');
  await expect(ui.state(page)).toHaveText('done');
  await expect(page.getByTestId('out-of-date')).toBeHidden();
  expect([page.url(), await ui.figures(page)]).toEqual(before);
  expect((await ui.exported(page, 'Download waveform')).name).toBe('predistorted-round-1.csv');
});
