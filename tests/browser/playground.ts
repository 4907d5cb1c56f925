// The page as a user drives it.

import { existsSync, readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Locator, Page } from '@playwright/test';
import { expect, sharedData, skipLoudly } from './fixtures.ts';
import { DIST } from './static-host.ts';

export const state = (page: Page) => page.getByTestId('run-state');
export const press = (page: Page, name: string) =>
  page.getByRole('button', { name, exact: true }).click();
export const drawing = (page: Page, plot: string) => page.getByTestId(plot).locator('svg');
export const figures = (page: Page) => page.locator('#figures').innerText();

/** The page writes true minus signs. */
export const numberIn = (text: string | null | undefined) =>
  parseFloat(text?.replace('−', '-') ?? '');

export async function figure(page: Page, id: string): Promise<number> {
  return numberIn(await page.getByTestId(id).innerText());
}

export async function visit(page: Page, settings = ''): Promise<void> {
  await page.goto(`./#${settings}`);
  await expect(state(page)).toHaveText('ready');
}

/** Keeps the engine from loading until the function that this gives is called. */
export async function holdEngine(page: Page): Promise<() => void> {
  let allow = () => {};
  const allowed = new Promise<void>((resolve) => (allow = resolve));
  await page.route(/engine|session/, (route) => allowed.then(() => route.continue()));
  return allow;
}

export function trainingPair(name = 'APA_200MHz'): string[] {
  return ['input', 'output'].map((part) =>
    sharedData(`captures/opendpd/${name}/train_${part}.csv`),
  );
}

/** A measured example that the build has fetched, as a user's own file. */
export function measuredFile(name = 'APA_200MHz') {
  const path = join(DIST, `examples/${name}.npy`);
  if (!existsSync(path)) skipLoudly('the build has no measured examples');
  return {
    name: 'private-capture.npy',
    mimeType: 'application/octet-stream',
    buffer: readFileSync(path),
  };
}

type Files = Parameters<Locator['setInputFiles']>[0];

export async function open(page: Page, files: Files, ending = 'ready'): Promise<void> {
  await page.getByLabel('Open capture').setInputFiles(files);
  await expect(state(page)).toHaveText(ending);
}

export async function run(page: Page, ending = 'done'): Promise<void> {
  await press(page, 'Run');
  await ended(page, ending);
}

export async function ended(page: Page, ending = 'done'): Promise<void> {
  await expect(state(page)).toHaveText(/done|failed/);
  const reason = await page.locator('#run-error').textContent();
  expect(await state(page).textContent(), reason ?? '').toBe(ending);
}

export async function share(page: Page, coefficients = false): Promise<string> {
  await press(page, 'Share');
  if (coefficients) await page.getByLabel('Include the exact coefficients').check();
  const link = await page.getByTestId('share-link').inputValue();
  await press(page, 'Close');
  return link;
}

/** The file that `action` downloads. */
export async function downloaded(page: Page, action: () => Promise<void>) {
  const [download] = await Promise.all([page.waitForEvent('download'), action()]);
  const buffer = await readFile(await download.path());
  return { name: download.suggestedFilename(), mimeType: 'application/octet-stream', buffer };
}

export function textFile(name: string, text: string) {
  return { name, mimeType: 'text/plain', buffer: Buffer.from(text) };
}

/** The file behind a button of the Export dialog. */
export async function exported(page: Page, name: string) {
  await press(page, 'Export');
  const file = await downloaded(page, () => press(page, name));
  await press(page, 'Close');
  return file;
}

export const savedModel = (page: Page) => exported(page, 'Model file');

/** Presses a key until the control has the focus. */
export async function reach(page: Page, control: Locator, key: string): Promise<void> {
  for (let presses = 0; presses < 120; presses++) {
    if (await control.evaluate((own) => own === document.activeElement)) return;
    await page.keyboard.press(key);
  }
  throw new Error(`${key} does not reach ${String(control)}`);
}

/** Drops text files, each a name and its contents, on the page. */
export async function drop(page: Page, files: string[][]): Promise<void> {
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, text] of files) transfer.items.add(new File([text], name));
    return transfer;
  }, files);
  await page.dispatchEvent('main', 'drop', { dataTransfer });
  await expect(page.locator('#source')).toContainText(files[0][0]);
}

/** Opens Deploy, and waits for its plot to be complete. */
export async function deploy(page: Page): Promise<void> {
  await press(page, 'Deploy');
  await expect(page.getByTestId('cheapest')).toContainText('predicted');
}

/** Opens a panel beneath the first screen. */
export const panel = (page: Page, name: string) =>
  page.getByRole('tab', { name, exact: true }).click();
