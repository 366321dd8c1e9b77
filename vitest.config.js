import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{sdk,collector,cli,dashboard}/test/**/*.test.{js,ts}', 'test/**/*.test.{js,ts}'],
    // Generous on purpose: a limit here only ends a test that hangs, it never measures speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { requireAssertions: true, poll: { timeout: 60_000, interval: 25 } },
    maxWorkers: 2,
  },
});
