import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { sharedData } from '../tests/browser/fixtures.ts';
import { press } from '../tests/browser/playground.ts';
import type { Timing } from '../www/src/worker/protocol.ts';

export const SEEDS = [1, 2, 3];

/** Runs a program of the native release build, and returns what it prints. */
export function native(program: string, ...words: string[]): string {
  const path = join(process.env.DPD_RELEASE ?? 'target/release', program);
  return execFileSync(path, words, { encoding: 'utf8', maxBuffer: 1e8, stdio: 'pipe' });
}

export interface Fit {
  parameters: number;
  seconds: number;
  validation_nmse_db: number;
  history: { seconds: number; validation_nmse_db: number }[];
}

/** `settings` are written as in the page's address. */
export function fit(files: string[], settings: string, ...more: string[]): Fit {
  const flags = [...new URLSearchParams(settings)].flatMap(([name, value]) => [`--${name}`, value]);
  return JSON.parse(native('dpd', 'fit', ...files, ...flags, ...more, '--json'));
}

export function lte(): string[] {
  return ['in', 'out'].map((end) => sharedData(`captures/lte-10c/lte_10c_data0_${end}.npy`));
}

/** Seconds from the click on Run until the page shows something, timed inside the page. */
export async function secondsUntil(page: Page, ...goals: [testId: string, text: string][]) {
  return page.evaluate(async (goals) => {
    const start = performance.now();
    document.getElementById('run')?.click();
    // The page draws what the click did in a task's last moment.
    await Promise.resolve();
    const times = [];
    for (const [id, pattern] of goals) {
      const text = () => document.querySelector(`[data-testid=${id}]`)?.textContent ?? '';
      while (!new RegExp(pattern).test(text())) await new Promise((next) => setTimeout(next, 10));
      times.push((performance.now() - start) / 1000);
    }
    return times;
  }, goals);
}

/** What “Benchmark this device” measures: the peak rate, scalar code, one worker, and so on. */
export async function gradientTimings(page: Page): Promise<Timing[]> {
  await press(page, 'Benchmark this device');
  return JSON.parse((await page.getByTestId('timings').getAttribute('data-timings')) ?? '');
}

/** Prints a Markdown table. */
export function print(title: string, headings: string[], rows: (string | number)[][]): void {
  const cell = (value: string | number) =>
    typeof value === 'number' && !Number.isInteger(value) ? value.toPrecision(3) : value;
  const lines = [headings, headings.map(() => '---'), ...rows];
  console.log(
    `\n${title}\n\n${lines.map((row) => `| ${row.map(cell).join(' | ')} |`).join('\n')}\n`,
  );
}
