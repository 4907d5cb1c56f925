import type { Page } from '@playwright/test';
import { expect, test } from './fixtures.ts';
import * as ui from './playground.ts';

const sentence = (page: Page) => page.getByTestId('study-sentence');
const rows = (page: Page) => page.getByTestId('study-table').locator('tbody tr');

/** Opens the page's link elsewhere, and expects the same table and sentence there. */
async function expectSameFromLink(page: Page, other: Page): Promise<void> {
  const link = await ui.share(page);
  expect(link.length).toBeLessThanOrEqual(2000);
  await other.goto(link);
  await expect(other.locator('#banner')).toContainText('This is a shared');
  await expect(sentence(other)).toHaveText(await sentence(page).innerText());
  expect(await rows(other).allInnerTexts()).toEqual(await rows(page).allInnerTexts());
}

test(
  'a race runs, is exported, and reopens from its link',
  { tag: '@both' },
  async ({ page, freshPage }) => {
    await ui.visit(page, 'layers=1&passes=40');
    await ui.press(page, 'Compare optimisers');
    await page.getByText('Pick methods').click();
    await page.getByLabel('Stochastic Squares (SSM)').uncheck();
    await page.getByLabel('Conjugate gradients (CG)').check();
    await expect(page).toHaveURL(/methods=auto%2Clbfgs%2Cadam%2Ccg.*view=compare/);
    await ui.run(page);
    await expect(rows(page).locator('th')).toHaveText(['Auto', 'L-BFGS', 'Adam', 'CG']);
    await page.getByTestId('study-curves').getByLabel('Horizontal axis').selectOption('passes');
    await expect(sentence(page)).toContainText(/reached −\d+ dB.* passes/);

    const csv = await ui.downloaded(page, () => ui.press(page, 'Save table as CSV'));
    expect(csv.buffer.toString()).toMatch(/^Method,To -\d+.*\r\nAuto,[\d.]+,/);
    await ui.press(page, 'Save Convergence plot');
    const svg = await ui.downloaded(page, () => ui.press(page, 'SVG'));
    expect(svg.buffer.toString()).toContain('L-BFGS');

    const other = await freshPage();
    await expectSameFromLink(page, other);
    await expect(ui.drawing(other, 'study-curves')).toBeVisible();
    await ui.run(other);
    expect(await rows(other).allInnerTexts()).toEqual(await rows(page).allInnerTexts());
    await ui.press(other, 'Fit');
    await expect(other.getByTestId('spectrum')).toContainText('Output');
  },
);

test('the depth study of an own capture reopens from its link', async ({ page, freshPage }) => {
  await ui.visit(page, 'view=studies&method=lbfgs&iterations=8');
  await ui.open(page, ui.measuredFile('DPA_200MHz'));
  await ui.press(page, 'Depth or width');
  await ui.run(page);
  await expect(sentence(page)).toContainText(/Deep beat wide in \d of 4 pairs/);
  await expect(page.getByTestId('study-outcome')).toContainText('Generalised memory polynomial');
  const other = await freshPage();
  await expectSameFromLink(page, other);
  await expect(other.locator('#study-view')).toContainText('A private capture');
  await expect(other.getByRole('button', { name: 'Run', exact: true })).toBeDisabled();
});

test('a stopped study keeps what it has, and so does its link', async ({ page, freshPage }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await ui.visit(page, 'view=studies&study=memory&size=paper&layers=1&seconds=2');
  await ui.press(page, 'Run');
  await expect(rows(page)).toHaveCount(2);
  await ui.press(page, 'Stop');
  await expect(ui.state(page)).toHaveText('done');
  await expect(sentence(page)).toContainText(/^Stopped after \d of 7 fits/);
  await expect(rows(page).first()).toContainText('L-BFGS(3)');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  await expectSameFromLink(page, await freshPage());
});

test('a race draws its landscape, and says that it is a slice', async ({ page }) => {
  await ui.visit(page, 'view=compare&layers=1&passes=30&methods=sdm,lbfgs&panel=landscape');
  await ui.run(page);
  await expect(page.getByTestId('landscape')).toContainText(/SDM.*L-BFGS.*slice/s);
  for (const plot of ['landscape', 'between-minima', 'overfitting'])
    await expect(ui.drawing(page, plot)).toBeVisible();
});

test('Compare and Studies offer no control that they ignore', async ({ page }) => {
  const offered = () =>
    page
      .locator('.steps')
      .locator('select, input')
      .evaluateAll((all) =>
        all
          .filter((control) => !control.closest('[hidden]'))
          .map((control) => control.getAttribute('name')),
      );
  await ui.visit(page);
  expect(await offered()).toEqual(
    expect.arrayContaining(['method', 'learning', 'back-off', 'ends', 'starts', 'layers']),
  );
  await ui.press(page, 'Compare optimisers');
  await expect(page.getByLabel('Task').locator('option')).toHaveText([
    'Model the amplifier',
    'Fit a correction',
  ]);
  for (const name of ['method', 'learning', 'back-off', 'ends', 'starts'])
    expect(await offered()).not.toContain(name);
  await ui.press(page, 'Studies');
  await ui.press(page, 'Depth or width');
  for (const name of ['layers', 'blocks', 'layer-sizes'])
    expect(await offered()).not.toContain(name);
});
