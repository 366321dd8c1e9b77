import { defineConfig } from 'vitest/config';

/** `npm run test:install` runs the tests that download and build for minutes. `npm test` runs all the others. */
export default defineConfig(({ mode }) => ({
  test: {
    include:
      mode === 'install'
        ? ['test/install/*.test.js']
        : ['{sdk,collector,cli,dashboard}/test/**/*.test.{js,ts}', 'test/*.test.js'],
    // Generous on purpose: a limit here only ends a test that hangs, it never measures speed.
    testTimeout: mode === 'install' ? 900_000 : 120_000,
    hookTimeout: mode === 'install' ? 900_000 : 120_000,
    expect: { requireAssertions: true, poll: { timeout: 60_000, interval: 25 } },
    maxWorkers: mode === 'install' ? 1 : 2,
  },
}));
