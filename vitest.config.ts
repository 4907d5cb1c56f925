import { defineConfig } from 'vitest/config';

// The page's actions run here without a browser. Apart from vite.config.ts, which needs a built site.
export default defineConfig({
  test: {
    include: ['tests/unit/*.test.ts'],
    setupFiles: 'tests/unit/setup.ts',
    // Only a hang should fail a test, on however slow a machine.
    testTimeout: 600_000,
  },
});
