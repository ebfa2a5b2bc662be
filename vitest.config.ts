import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Generous, because a timeout here only guards against a hang; speed is the benchmark's business.
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    setupFiles: ['test/support/seed.ts'],
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
