import type { Page } from '@playwright/test';
import { expect, test } from './fixtures.ts';
import * as ui from './playground.ts';
import { csv, measure, tones } from './signals.ts';

const weights = async (page: Page) => {
  const { cascade, predistorter } = JSON.parse((await ui.savedModel(page)).buffer.toString());
  return [cascade.weights, predistorter.cascade.weights];
};

test('the result does not depend on the number of workers', async ({ freshPage }) => {
  const results = [];
  for (const workers of [1, 2, 5]) {
    const page = await freshPage();
    await ui.visit(page, `layers=2&iterations=45&backend=cpu&workers=${workers}`);
    await ui.run(page);
    await expect(page.getByTestId('run-line')).toContainText(`CPU, ${workers} worker`);
    results.push(await weights(page));
  }
  expect(results[1]).toEqual(results[0]);
  expect(results[2]).toEqual(results[0]);
});

test('a crashed worker is replaced, with a message, and the result stays', async ({
  page,
  problems,
}) => {
  await ui.visit(page, 'task=amplifier&method=adam&seconds=600&workers=1');
  await ui.press(page, 'Run');
  await expect.poll(() => ui.figure(page, 'validation-nmse')).toBeLessThan(-30);
  await page.workers()[0].evaluate(() => {
    setTimeout(() => {
      throw new Error('out of memory');
    });
  });
  await expect(ui.state(page)).toHaveText('failed');
  await expect(page.locator('#run-error')).toContainText(/crashed.*out of memory.*replaced/);
  expect(await ui.figure(page, 'validation-nmse')).toBeLessThan(-30);
  problems.splice(0, Infinity, ...problems.filter((problem) => !problem.includes('out of memory')));

  await page.evaluate(() => (location.hash = 'task=amplifier&iterations=15'));
  await expect(page.getByLabel('Method', { exact: true })).toHaveValue('auto');
  await ui.run(page);
});

test(
  'a panic says where and why, and its message can be copied',
  { tag: '@both' },
  async ({ page, context, problems }) => {
    await context.grantPermissions(['clipboard-read', 'clipboard-write']);
    await ui.visit(page);
    // The readers hand over half a sample too few, which the engine asserts against.
    await page.workers()[0].evaluate(() => {
      const { set } = Object.getOwnPropertyDescriptor(Worker.prototype, 'onmessage') ?? {};
      const spoil = (hear: (event: MessageEvent) => void) => (event: MessageEvent) => {
        const signals = event.data.done?.[0][1];
        if (signals) signals[0] = signals[0].slice(1);
        hear(event);
      };
      Object.defineProperty(Worker.prototype, 'onmessage', {
        set: function (hear) {
          set?.call(this, spoil(hear));
        },
      });
    });
    const x = tones(2000, 1);
    const pair = [
      ui.textFile('input.csv', csv(x)),
      ui.textFile('output.csv', csv(measure(x, 0, 0))),
    ];
    await ui.open(page, pair, 'failed');
    await ui.press(page, 'Copy the message');
    expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(
      /panicked at \S+\.rs:\d+.*assertion.*3999/s,
    );
    await ui.open(page, pair);
    problems.length = 0;
  },
);
