// Sliders, plots, the diagram and the report.

import { expect, test } from './fixtures.ts';
import * as ui from './playground.ts';

test('at 1366 × 768 the main things are in view, before and after a run', async ({ page }) => {
  await ui.visit(page, 'iterations=30');
  for (const step of [() => Promise.resolve(), () => ui.run(page)]) {
    await step();
    for (const part of [
      '#run',
      '#figures',
      '[data-testid=spectrum]',
      '[data-testid=convergence]',
    ]) {
      await expect(page.locator(part)).toBeInViewport({ ratio: 1 });
    }
  }
});

test('a slider redraws without a run', async ({ page }) => {
  await ui.visit(page);
  const nominal = await ui.figure(page, 'aclr');
  await page.getByText('Adjust amplifier and signal').click();
  await page.getByLabel('Drive (dB)').fill('5');
  await expect.poll(() => ui.figure(page, 'aclr')).toBeGreaterThan(nominal + 5);
  await page.getByLabel('Carriers').fill('2');
  await expect(page.locator('#source')).toContainText('2 × 0.100 fs');
});

test('a plot reads out, zooms, hides curves and downloads', async ({ page }) => {
  await ui.visit(page);
  const [plot, drawing] = [page.getByTestId('spectrum'), ui.drawing(page, 'spectrum')];
  await expect(drawing).toContainText('0.40');
  const { x, y, width, height } = (await drawing.boundingBox()) ?? {
    x: 0,
    y: 0,
    width: 0,
    height: 0,
  };
  await page.mouse.move(x + 0.45 * width, y + 0.2 * height);
  await expect(plot.locator('.read-out')).toContainText(/fs.*Output.*dB/);
  await page.mouse.down();
  await page.mouse.move(x + 0.65 * width, y + 0.6 * height);
  await page.mouse.up();
  await expect(drawing).not.toContainText('0.40');
  await ui.press(page, 'Reset zoom');
  await expect(drawing).toContainText('0.40');

  const curves = await drawing.locator('polyline').count();
  await plot.getByRole('button', { name: 'Output' }).click();
  await expect.poll(() => drawing.locator('polyline').count()).toBeLessThan(curves);
  for (const [format, start] of [
    ['SVG', '<svg'],
    ['PNG', '\x89PNG'],
  ]) {
    await ui.press(page, 'Save Spectrum plot');
    const file = await ui.downloaded(page, () => ui.press(page, format));
    expect(file.buffer.toString('latin1', 0, 4)).toBe(start);
  }
});

test('the diagram follows the settings, and shows the block that is chosen', async ({ page }) => {
  await ui.visit(page, 'task=amplifier&layers=2&blocks=3&iterations=15&panel=cascade');
  await expect(page.locator('#diagrams button')).toHaveCount(6);
  await ui.run(page);
  const summary = () => ui.drawing(page, 'table-gain').getAttribute('aria-label');
  await expect.poll(summary).not.toContain('0.010+0.000i');
  const first = await summary();
  await ui.press(page, 'Model block 2.3');
  await expect.poll(summary).not.toBe(first);
});

test('an earlier run can be drawn behind this one', async ({ page }) => {
  for (const method of ['sdm', 'lbfgs']) {
    await page.goto(`./#task=amplifier&layers=1&iterations=15&method=${method}`);
    await expect(page.getByLabel('Method', { exact: true })).toHaveValue(method);
    await ui.run(page);
  }
  await ui.panel(page, 'Recent runs');
  await expect(page.getByLabel('Overlay')).toHaveCount(2);
  const faint = ui.drawing(page, 'convergence').locator('polyline[opacity="0.5"]');
  await expect(faint).toHaveCount(0);
  await page.getByLabel('Overlay').last().check();
  await expect(faint.first()).toBeAttached();
  await expect(page.getByTestId('spectrum').locator('.legend')).toContainText(/Steepest/);
});

test('the report is one file with the figures and plots', async ({ page, freshPage }) => {
  await ui.visit(page, 'layers=1&iterations=30');
  await ui.run(page);
  const reader = await freshPage();
  await reader.setContent((await ui.exported(page, 'HTML report')).buffer.toString());
  await expect(reader.locator('body')).toContainText(await page.getByTestId('aclr').innerText());
  await expect(reader.getByRole('img')).toHaveCount(7);
});

test('a link can hide the controls', async ({ page }) => {
  await ui.visit(page, 'layers=1&iterations=15&controls=hidden');
  await expect(page.getByLabel('Open capture')).toBeHidden();
  await ui.run(page);
  await expect(page.locator('#link-error')).toBeHidden();
  await expect(page.locator('#run')).toBeInViewport();
});

test('a browser that lacks something is told what', async ({ page }) => {
  await page.addInitScript(() => (WebAssembly.validate = () => false));
  await page.goto('./');
  await expect(page.getByRole('alert').first()).toContainText('lacks WebAssembly SIMD');
});
