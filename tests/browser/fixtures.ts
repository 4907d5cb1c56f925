// A `test` that serves dist/ and fails on any console error, uncaught exception or request that
// leaves the page's origin.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test as base, expect } from '@playwright/test';
import type { BrowserContext, BrowserContextOptions, Page } from '@playwright/test';
import { host, type Host } from './static-host.ts';

export { expect };

export interface Fixtures {
  /** What went wrong so far. A test that provokes an error checks it and takes it out. */
  problems: string[];
  /** Opens a watched page in a new context, which shares nothing with the others. */
  freshPage: (options?: BrowserContextOptions) => Promise<Page>;
}

function watch(context: BrowserContext, baseURL: string | undefined, problems: string[]): void {
  const { origin } = new URL(baseURL ?? '');
  context.on('console', (message) => {
    if (message.type() === 'error') problems.push(`console error: ${message.text()}`);
  });
  context.on('weberror', (event) => problems.push(`page error: ${event.error().message}`));
  context.on('request', (request) => {
    const url = new URL(request.url());
    const isLocal = url.origin === origin || ['blob:', 'data:', 'file:'].includes(url.protocol);
    if (!isLocal) problems.push(`request to another origin: ${url.href}`);
  });
}

export const test = base.extend<Fixtures, { site: Host }>({
  site: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads dependencies from the pattern
    async ({}, use) => {
      const site = await host();
      await use(site);
      await site.close();
    },
    { scope: 'worker' },
  ],
  baseURL: ({ site }, use) => use(site.url),
  // eslint-disable-next-line no-empty-pattern -- as above
  problems: async ({}, use) => {
    const problems: string[] = [];
    await use(problems);
    expect(problems).toEqual([]);
  },
  context: async ({ context, baseURL, problems }, use) => {
    watch(context, baseURL, problems);
    await use(context);
  },
  freshPage: async ({ browser, baseURL, problems }, use) => {
    const contexts: BrowserContext[] = [];
    await use(async (options) => {
      const context = await browser.newContext({ baseURL, ...options });
      contexts.push(context);
      watch(context, options?.baseURL ?? baseURL, problems);
      return context.newPage();
    });
    await Promise.all(contexts.map((context) => context.close()));
  },
});

const SHARED = join(import.meta.dirname, '../../../shared');

/**
 * Skips the running test, and says why in the output. Where CI is set and ../shared is there, the
 * machine is meant to have everything, and the test fails instead.
 */
export function skipLoudly(reason: string): void {
  if (process.env.CI && existsSync(SHARED))
    throw new Error(`No test may be skipped in CI: ${reason}`);
  console.warn(`SKIPPED "${test.info().title}": ${reason}`);
  test.skip(true, reason);
}

/** The path of a measured file kept beside the repository. Skips the test if it is not there. */
export function sharedData(relative: string): string {
  const path = join(SHARED, 'data', relative);
  if (!existsSync(path)) skipLoudly(`${path} is missing`);
  return path;
}
