import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** What takes minutes has a mode, and a script, of its own. `npm test` and `test:slow` share the rest. */
const LONG_RUNS = {
  install: ['test/install/*.test.js'],
  bench: ['bench/pipeline/{compare,spans}.js'],
  cliffs: ['bench/pipeline/cliffs.js'],
  'dashboard-speed': ['bench/dashboard/speed.js'],
  'devices-speed': ['bench/devices/speed.js'],
  'import-speed': ['bench/import/speed.js'],
  compose: ['test/containers/compose.test.js'],
  // The others kill, or reach into, the embedded servers.
  containers: [
    'test/api/{checkpoints,export,openapi,summaries}.test.js',
    'test/receive/{exporters,records}.test.js',
    'test/forward/fidelity.test.js',
  ],
  drill: ['test/drill/long.js'],
};

const FROM_SOURCE = { resolve: { conditions: ['lanner-source', 'node'] } };

export default defineConfig(({ mode }) => {
  const longRun = LONG_RUNS[mode];
  const isSuite = !longRun;
  // Generous on purpose: a limit here only ends a test that hangs, it never measures speed.
  const timeoutMs = isSuite ? 120_000 : 1_800_000;
  return {
    // The first is where tests run, the second where `globalSetup` does.
    environments: { ssr: FROM_SOURCE, __vitest__: FROM_SOURCE },
    test: {
      include: longRun ?? [
        '{protocol,sdk,collector,hal-bridge,cli,dashboard}/test/**/*.test.{js,ts}',
        'test/*/*.test.js',
      ],
      exclude: ['**/node_modules/**', ...(longRun ? [] : ['test/{install,containers}/**'])],
      tags: [{ name: 'slow' }],
      tagsFilter: isSuite ? [mode === 'slow' ? 'slow' : '!slow'] : undefined,
      // Files share a process, and with it the loaded modules and the browser.
      isolate: false,
      globalSetup:
        mode === 'containers'
          ? ['test/containers/servers.js']
          : ['test/support/fetch-nats.js', 'test/support/empty-database.js'],
      // Each of the suite's many Node processes would take 40 ms to read the certificates of a proxy that it never uses.
      env: isSuite ? { NODE_EXTRA_CA_CERTS: '' } : {},
      testTimeout: timeoutMs,
      hookTimeout: timeoutMs,
      expect: { requireAssertions: true, poll: { timeout: 60_000, interval: 50 } },
      // More than there are cores here, because much of a test is waiting for timers and the disk.
      maxWorkers: isSuite ? Math.min(8, availableParallelism() + 2) : 1,
    },
  };
});
