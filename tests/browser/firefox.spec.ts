// The main job in the system's Firefox. Playwright needs its own build of Firefox, so Puppeteer
// drives this one, through WebDriver BiDi.

import { launch } from 'puppeteer-core';
import { findFirefox } from './browsers.ts';
import { expect, skipLoudly, test } from './fixtures.ts';
import { numberIn } from './playground.ts';

test(
  'Firefox fits an example and draws the result',
  { tag: '@published' },
  async ({ site, problems }) => {
    const executablePath = findFirefox();
    if (!executablePath) skipLoudly('Firefox was not found: install it, or set DPD_FIREFOX');
    const browser = await launch({ browser: 'firefox', executablePath, timeout: 60_000 });
    try {
      const page = await browser.newPage();
      page.on('pageerror', (error) => problems.push(String(error)));
      page.on('console', (message) => {
        if (message.type() === 'error') problems.push(message.text());
      });
      // The page is drawn only once its viewer has loaded, and a poll ends at the first error.
      const text = async (id: string) => {
        const element = await page.waitForSelector(`[data-testid="${id}"]`);
        return (await element?.evaluate((found) => found.textContent)) ?? '';
      };

      await page.goto(`${site.url}#example=saleh&iterations=40`);
      await expect.poll(() => text('run-state')).toBe('ready');
      await page.locator('button::-p-text(Run)').click();
      await expect.poll(() => text('run-state')).toBe('done');
      expect(numberIn(await text('validation-nmse'))).toBeLessThan(-30);
      for (const plot of ['spectrum', 'convergence']) {
        expect(await page.$(`[data-testid="${plot}"] svg polyline`)).not.toBeNull();
      }
    } finally {
      await browser.close();
    }
  },
);
