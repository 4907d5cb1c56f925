import { defineConfig } from '@playwright/test';
import tests from '../playwright.config.ts';

// The benchmarks print tables and assert no speed.
export default defineConfig({
  ...tests,
  projects: undefined,
  workers: 1,
  testDir: '.',
  testMatch: '*.bench.ts',
  outputDir: '../target/benchmarks',
  timeout: 1_200_000,
  expect: { timeout: 300_000 },
  reporter: 'dot',
});
