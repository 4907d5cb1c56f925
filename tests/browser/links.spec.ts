import { expect, test } from './fixtures.ts';
import * as ui from './playground.ts';

const QUICK = 'task=amplifier&method=lbfgs&iterations=15';

test('a link to an example can be run again, to the same result', async ({ page, freshPage }) => {
  await ui.visit(page, `${QUICK}&example=doherty&drive=-1`);
  await ui.run(page);
  const other = await freshPage();
  await other.goto(await ui.share(page));
  await expect(other.getByRole('button', { name: 'Export' })).toBeDisabled();
  await ui.run(other);
  await expect(other.getByRole('button', { name: 'Export' })).toBeEnabled();
  expect(await ui.figures(other)).toBe(await ui.figures(page));
});

test('a link recognises the capture it was made from', async ({ page, freshPage }) => {
  await ui.visit(page, QUICK);
  await ui.open(page, ui.measuredFile('DPA_200MHz'));
  await ui.run(page);
  const link = await ui.share(page);
  for (const [capture, verdict] of [
    ['DPA_200MHz', 'This is the capture'],
    ['APA_200MHz', 'This is not the capture'],
  ]) {
    const other = await freshPage();
    await other.goto(link);
    await expect(other.locator('#banner')).toContainText('Its capture is not included');
    await expect(other.getByRole('button', { name: 'Run', exact: true })).toBeDisabled();
    await ui.open(other, ui.measuredFile(capture));
    await expect(other.locator('#banner')).toContainText(verdict);
  }
});

test('a link can carry the exact coefficients, and says so', async ({ page, freshPage }) => {
  await ui.visit(page, QUICK);
  await ui.run(page);
  await ui.press(page, 'Share');
  await expect(page.getByRole('dialog')).toContainText('no samples');
  await page.getByLabel('Include the exact coefficients').check();
  await expect(page.getByRole('dialog')).toContainText('also holds the exact coefficients');
  const other = await freshPage();
  await other.goto(await page.getByTestId('share-link').inputValue());
  await ui.press(page, 'Close');
  const [sent, received] = [await ui.savedModel(page), await ui.savedModel(other)];
  expect(received.buffer.toString()).toBe(sent.buffer.toString());
});

test(
  'a damaged link says how, on a page that works',
  { tag: '@both' },
  async ({ page, freshPage }) => {
    await ui.visit(page, QUICK);
    await ui.run(page);
    const link = await ui.share(page);
    const edited = link.slice(0, -30) + (link.at(-30) === 'A' ? 'B' : 'A') + link.slice(-29);
    for (const [damaged, message] of [
      [link.slice(0, -200), 'cut short: 200 characters are missing'],
      [edited, 'changed after it was made'],
      [link + 'A'.repeat(200_000), 'larger than any'],
    ]) {
      const other = await freshPage();
      await other.goto(damaged);
      await expect(other.locator('#link-error')).toContainText(message);
      await expect(ui.state(other)).toHaveText('ready');
    }
  },
);
