// Every step of every lesson, and each figure that its answer states.

import { AxeBuilder } from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { LESSONS } from '../../www/src/lessons/all.ts';
import type { Lesson, Step } from '../../www/src/lessons/lesson.ts';
import { expect, test } from './fixtures.ts';
import { CLAIMS } from './lesson-claims.ts';
import * as ui from './playground.ts';

const choice = (page: Page, step: Step, at: number) =>
  page.locator('#lesson').getByRole('button', { name: step.choices[at], exact: true });

/** Expects all of the step's plot on the screen, and none of it under the lesson. */
async function expectInView(page: Page, { look }: Step): Promise<void> {
  const target = page.getByTestId(look);
  await expect(target).toHaveClass(/pointed/);
  if (look.startsWith('chain')) await expect(page.locator('#chain-plots')).not.toHaveClass(/stale/);
  if (look !== 'figures') await expect(target.locator('svg')).toBeVisible();
  await expect(target).toBeInViewport({ ratio: 0.99 });
  const isClear = async () => {
    const [plot, panel] = [await target.boundingBox(), await page.locator('#lesson').boundingBox()];
    return (
      plot &&
      panel &&
      plot.y >= 0 &&
      (plot.x >= panel.x + panel.width || plot.y + plot.height <= panel.y)
    );
  };
  await expect.poll(isClear, look).toBe(true);
}

async function walk(page: Page, lesson: Lesson): Promise<void> {
  await page.goto(`./#lesson=${lesson.name}`);
  expect(CLAIMS[lesson.name]).toHaveLength(lesson.steps.length);
  for (const [at, step] of lesson.steps.entries()) {
    if (at > 0) {
      await ui.press(page, 'Next step');
      await expect(page).toHaveURL(new RegExp(`#lesson=${lesson.name}&step=${at + 1}$`));
    }
    await expect(choice(page, step, step.right)).toBeEnabled();
    await expectInView(page, step);
    await expect(page.locator('.telling:visible')).toHaveCount(0);
    await CLAIMS[lesson.name][at](page, async () => {
      await choice(page, step, step.right).click();
      await expect(page.getByTestId('answer')).toHaveText(`Right. ${step.answer}`);
      await expectInView(page, step);
    });
  }
}

for (const lesson of LESSONS) {
  test(`${lesson.title}, at 1366 × 768`, ({ page }) => walk(page, lesson));

  test(`${lesson.title}, on a phone`, async ({ freshPage }) => {
    const page = await freshPage({
      viewport: { width: 390, height: 844 },
      isMobile: true,
      hasTouch: true,
    });
    await walk(page, lesson);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  });
}

for (const colorScheme of ['light', 'dark'] as const) {
  test(`a lesson works by keyboard, with nothing animated, in the ${colorScheme} theme`, async ({
    freshPage,
  }) => {
    const page = await freshPage({ colorScheme, reducedMotion: 'reduce' });
    const use = async (name: string) => {
      const control = page.getByRole('button', { name, exact: true });
      await expect(control).toBeEnabled();
      expect
        .soft((await new AxeBuilder({ page }).setLegacyMode().analyze()).violations, name)
        .toEqual([]);
      await ui.reach(page, control, 'Tab');
      await page.keyboard.press('Enter');
    };
    await ui.visit(page);
    await page.evaluate(() => {
      for (const name of ['transitionrun', 'animationstart'])
        addEventListener(name, () => (document.body.dataset.moved = name));
    });
    for (const name of ['Learn', 'Spectral regrowth', 'Narrow the signal']) await use(name);
    await expect(page.getByTestId('answer')).toContainText('Not quite.');
    const hard = await ui.figure(page, 'aclr');
    await ui.reach(page, page.getByRole('slider', { name: 'Drive (dB)' }), 'Tab');
    await page.keyboard.press('Home');
    await expect.poll(() => ui.figure(page, 'aclr')).toBeLessThan(hard - 15);
    await use('Next step');
    await expect(page.locator('#lesson')).toContainText('Step 2 of 2');
    await page.goBack();
    await expect(page.locator('#lesson')).toContainText('Step 1 of 2');
    await use('Close the lessons');
    await expect(page.getByText('Open capture')).toBeVisible();
    await expect(page.locator('body')).not.toHaveAttribute('data-moved');
    await expect(page.locator('html')).toHaveCSS('scroll-behavior', 'auto');
  });
}

test('a step opens by its address, and a wrong address leads to the list', async ({ page }) => {
  await page.goto('./#lesson=regrowth&step=2');
  await expect(page.locator('#lesson')).toContainText('The AM/AM plot shows the cause');
  await page.goto('./#lesson=<b>none</b>&step=0');
  await expect(page.locator('#link-error')).toContainText('no such lesson');
  await expect(page.locator('#lesson li')).toHaveCount(LESSONS.length);
});
