// The error budget: what it shows, its switches, and what links and Back make of it.

import type { Page } from '@playwright/test';
import { expect, sharedData, test } from './fixtures.ts';
import * as ui from './playground.ts';

const row = (page: Page, code: string) => page.locator(`#budget li[data-code=${code}]`);
const level = async (page: Page, code: string) =>
  ui.numberIn(await row(page, code).locator('.level').innerText());

test('a removal is switched off and on again, and a link carries the budget', async ({
  page,
  freshPage,
}) => {
  await ui.visit(page, 'example=saleh&layers=2&panel=budget');
  await expect(page.locator('#budget')).toHaveCount(0);
  await page.getByText('Adjust amplifier and signal').click();
  await page.getByLabel('Flaw').selectOption('Spur');
  await expect(page.locator('#flawed')).toContainText(
    'The largest flaw of this capture is a spur at −35.0 dB',
  );

  await ui.run(page);
  await expect(page.locator('#limit')).toContainText(
    'is removed, this capture is limited by the receiver’s noise',
  );
  expect(await level(page, 'noise')).toBeCloseTo(-55, 0);
  const removed = await ui.figure(page, 'aclr');

  await page.getByLabel('Spur removed').uncheck();
  await expect(page.locator('#limit')).toContainText('This capture is limited by a spur');
  await ui.ended(page);
  expect(await ui.figure(page, 'aclr')).toBeGreaterThan(removed + 10);

  const other = await freshPage();
  await other.goto(await ui.share(page));
  await ui.panel(other, 'Error budget');
  await expect(other.locator('#budget')).toHaveText(
    (await page.locator('#budget').textContent()) ?? '',
  );
  await expect(other.getByLabel('Spur removed')).not.toBeChecked();

  await page.goBack();
  await expect(page.getByLabel('Spur removed')).toBeChecked();
  expect(await ui.figure(page, 'aclr')).toBe(removed);
});

test('a measured capture shows its flaws before any fit, and its link has no switches', async ({
  page,
  freshPage,
}) => {
  await ui.visit(page, 'task=amplifier&layers=1');
  await ui.open(page, sharedData('captures/wifi-like/lotery_27_11.mat'));
  expect(await level(page, 'phase-noise')).toBeCloseTo(-37.4, 0);
  await ui.run(page);
  const other = await freshPage();
  await other.goto(await ui.share(page));
  await ui.panel(other, 'Error budget');
  await expect(row(other, 'phase-noise')).toContainText('removed');
  await expect(other.locator('#budget input')).toHaveCount(0);
});
