import { expect, test } from './fixtures.ts';
import * as ui from './playground.ts';

for (const method of ['lbfgs', 'ssm', 'adam']) {
  test(`${method} fits a measured capture live, and a link carries the result`, async ({
    page,
    freshPage,
  }) => {
    await ui.visit(page, `task=amplifier&method=${method}&seconds=600`);
    await ui.open(page, ui.measuredFile());
    await ui.press(page, 'Run');
    for (const plot of ['spectrum', 'convergence', 'am-am']) {
      await expect(page.getByTestId('run-line')).toContainText('running');
      const before = await ui.drawing(page, plot).innerHTML();
      await expect.poll(() => ui.drawing(page, plot).innerHTML()).not.toBe(before);
    }
    // A plain gain leaves −19.9 dB.
    await expect.poll(() => ui.figure(page, 'validation-nmse')).toBeLessThan(-30);
    await ui.press(page, 'Stop');
    await expect(ui.state(page)).toHaveText('done');

    const link = await ui.share(page);
    expect(link.length).toBeLessThanOrEqual(2000);
    const other = await freshPage();
    await other.goto(link);
    await expect(ui.state(other)).toHaveText('done');
    expect(await ui.figures(other)).toBe(await ui.figures(page));
    await expect(other.getByLabel('Method', { exact: true })).toHaveValue(method);
    await expect(other.getByTestId('spectrum')).toContainText('Model error');
    await expect(other.getByTestId('convergence')).toContainText('Validation');
    await expect(other.locator('body')).not.toContainText('private-capture');
  });
}

test('pause holds a run, and stop keeps its best model', async ({ page }) => {
  await ui.visit(page, 'task=amplifier&method=adam&seconds=600');
  await ui.press(page, 'Run');
  await expect.poll(() => ui.figure(page, 'validation-nmse')).toBeLessThan(-30);
  await ui.press(page, 'Pause');
  await expect(ui.state(page)).toHaveText('paused');
  await page.waitForTimeout(500);
  const held = await page.getByTestId('run-line').textContent();
  await page.waitForTimeout(700);
  expect(await page.getByTestId('run-line').textContent()).toBe(held);
  await ui.press(page, 'Resume');
  await expect(page.getByTestId('run-line')).not.toHaveText(held ?? '');

  const seen = await ui.figure(page, 'validation-nmse');
  await ui.press(page, 'Stop');
  await expect(ui.state(page)).toHaveText('done');
  await expect(page.getByTestId('run-line')).toContainText('stopped');
  expect(await ui.figure(page, 'validation-nmse')).toBeLessThanOrEqual(seen);
  await expect(page.getByRole('button', { name: 'Export' })).toBeEnabled();
});

test('bad files end in a message, and the page still works', async ({ page }) => {
  await ui.visit(page, 'task=amplifier&iterations=5');
  await ui.run(page);
  const before = await ui.figures(page);
  const samples = Array.from({ length: 500 }, (_, n) => `${Math.cos(n)},${Math.sin(n)}`);
  const cases = [
    [ui.textFile('nothing.csv', ''), /nothing\.csv.*empty/],
    [
      ui.textFile('garbled.csv', `I,Q\n${samples.join('\n')}\n0.1,zebra\n1,2\n`),
      /garbled\.csv.*zebra/,
    ],
    [ui.textFile('half.csv', `I,Q\n${samples.join('\n')}\n`), /one signal/],
  ] as const;
  for (const [file, message] of cases) {
    await ui.open(page, file, 'failed');
    await expect(page.locator('#capture-error')).toHaveText(message);
    expect(await ui.figures(page)).toBe(before);
  }
  await page.getByRole('button', { name: 'Saleh' }).click();
  await ui.run(page);
});

test('a diverging run says so, and the next one works', async ({ page }) => {
  await ui.visit(page, 'task=amplifier&method=adam&step=1000&iterations=300');
  await ui.run(page, 'failed');
  await expect(page.locator('#run-error')).toContainText('diverged');
  await page.getByLabel('Method', { exact: true }).selectOption('lbfgs');
  await ui.run(page);
  expect(await ui.figure(page, 'validation-nmse')).toBeLessThan(-35);
});

test('a setting out of range is refused where it was typed', async ({ page }) => {
  await ui.visit(page, 'task=amplifier&layers=0&blocks=2');
  await expect(page.locator('#link-error')).toContainText('“layers” must be a whole number');
  await expect(page.getByLabel('Blocks')).toHaveValue('2');
  await page.getByLabel('Blocks').fill('many');
  await page.keyboard.press('Enter');
  await expect(page.locator('#model-fields').getByRole('alert')).toContainText('not “many”');
});

test('the WebAssembly kernels agree with the reference', { tag: '@both' }, async ({ page }) => {
  await ui.visit(page);
  await ui.press(page, 'Benchmark this device');
  const error = await ui.figure(page, 'arithmetic-error');
  expect(error).toBeGreaterThan(0);
  expect(error).toBeLessThan(1e-4);
  await expect(page.getByTestId('timings')).toContainText('Plain scalar f32');
});
