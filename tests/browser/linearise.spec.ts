import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, skipLoudly, test } from './fixtures.ts';
import * as ui from './playground.ts';
import { csv, measure, parse, tones } from './signals.ts';

const QUICK = 'layers=2&iterations=90';

test(
  'from a dropped capture to a waveform, and through a second round',
  { tag: '@both' },
  async ({ page }) => {
    await ui.visit(page, QUICK);
    const x = tones(16_000, 1);
    await ui.drop(page, [
      ['input.csv', csv(x)],
      ['output.csv', csv(measure(x, 0.4, 3))],
    ]);
    const untreated = await ui.figure(page, 'aclr');
    await ui.run(page);
    await expect(page.locator('#figures')).toContainText('measured → predicted');
    await expect(page.getByRole('table')).toContainText('Generalised memory polynomial');

    const waveform = await ui.exported(page, 'Download waveform');
    expect(waveform.name).toBe('predistorted-round-1.csv');
    expect(parse(waveform.buffer)).toHaveLength(x.length);
    const captured = ui.textFile('captured.csv', csv(measure(parse(waveform.buffer), -2, 17)));
    await page.getByLabel('Open next round').setInputFiles([captured, waveform]);
    await expect(page.locator('#verdict')).toContainText(/was predicted at .* and measured at/);
    expect(await ui.figure(page, 'aclr')).toBeLessThan(untreated - 15);

    await ui.run(page);
    await ui.panel(page, 'Rounds');
    await expect(ui.drawing(page, 'rounds')).toHaveAttribute(
      'aria-label',
      /measured ACLR in each round/,
    );
    expect(JSON.parse((await ui.savedModel(page)).buffer.toString()).rounds).toHaveLength(2);
  },
);

test('one button plays a round on a virtual amplifier', async ({ page, freshPage }) => {
  await ui.visit(page, QUICK);
  await ui.run(page);
  const predicted = await ui.figure(page, 'aclr');
  await ui.panel(page, 'Constellation');
  await expect(page.getByTestId('predicted-constellation')).toContainText('Predicted');
  await ui.press(page, 'Play a round');
  await expect(page.locator('#verdict')).toContainText('and simulated at');
  expect(await ui.figure(page, 'aclr')).toBeLessThan(predicted + 3);

  await ui.run(page);
  const link = await ui.share(page);
  expect(link.length).toBeLessThanOrEqual(2000);
  const other = await freshPage();
  await other.goto(link);
  await expect(ui.state(other)).toHaveText('done');
  expect(await ui.figures(other)).toBe(await ui.figures(page));
});

test('a saved model reopens, and treats another signal as the command line does', async ({
  page,
  freshPage,
}) => {
  if (!process.env.DPD_CLI) skipLoudly('DPD_CLI is not set; run `cargo xtask test`');
  await ui.visit(page, QUICK);
  await ui.run(page);
  const model = await ui.savedModel(page);
  const signal = ui.textFile('other.csv', csv(tones(2000, 2)));

  const other = await freshPage();
  await ui.visit(other);
  await other.getByLabel('Open a saved model').setInputFiles(ui.textFile('bad.json', '{"a":'));
  await expect(other.locator('#capture-error')).toContainText(
    'bad.json: this is not a whole model',
  );
  await other.getByLabel('Open capture').setInputFiles(model);
  await ui.press(other, 'Export');
  const fromPage = await ui.downloaded(other, () =>
    other.getByLabel('Apply to another signal').setInputFiles(signal),
  );

  const path = (name: string) => test.info().outputPath(name);
  for (const file of [model, signal]) writeFileSync(path(file.name), file.buffer);
  const words = [
    'apply',
    path(model.name),
    path(signal.name),
    '--ends',
    'loop',
    '--out',
    path('out.csv'),
  ];
  execFileSync(process.env.DPD_CLI ?? '', words);
  const expected = parse(readFileSync(path('out.csv'))).flat();
  const errors = parse(fromPage.buffer)
    .flat()
    .map((value, at) => Math.abs(value - expected[at]));
  expect(errors).toHaveLength(4000);
  expect(Math.max(...errors)).toBeLessThan(1e-5);
});

test('a measured example loads on demand, with its credit', async ({ page, site }) => {
  await ui.visit(page);
  expect(site.served.filter((file) => file.includes('DPA_200MHz'))).toEqual([]);
  await page.getByRole('button', { name: 'DPA measured' }).click();
  await expect(page.locator('#source')).toContainText('38400 samples · 800 MS/s · 10 × 20 MHz');
  await expect(page.locator('#example-about')).toContainText('TU Delft');
  await expect(ui.drawing(page, 'spectrum')).toContainText('MHz');
});
