import { defineConfig } from '@playwright/test';
import { chromiumOptions } from './tests/browser/browsers.ts';

export default defineConfig({
  testDir: 'tests/browser',
  testMatch: '*.spec.ts',
  outputDir: 'target/browser-tests',
  // A fit uses every core, but loading and drawing use one. No test asserts a speed.
  workers: 2,
  fullyParallel: true,
  timeout: 360_000,
  expect: { timeout: 120_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  // A test that is tagged `@published` needs the optimised site, and one tagged `@both` runs on either.
  projects: [
    { name: 'quick', grepInvert: /@published/ },
    { name: 'published', grep: /@published|@both/ },
  ],
  use: {
    viewport: { width: 1366, height: 768 },
    screenshot: 'only-on-failure',
    // The tests of hosting turn it on; elsewhere it would hide requests from `page.route`.
    serviceWorkers: 'block',
    launchOptions: chromiumOptions(),
  },
});
