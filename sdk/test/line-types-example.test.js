import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { startCollector } from './fixtures/collector.js';
import { startFile } from './fixtures/program.js';

const EXAMPLE = fileURLToPath(new URL('../../examples/line-types.js', import.meta.url));

test('the tour of line types prints and sends every kind', async () => {
  const collector = await startCollector();
  const { status, stdout, stderr } = await startFile(EXAMPLE, { LANNER_ENDPOINT: collector.url }).ended;
  expect([status, stderr]).toEqual([0, []]);
  const kinds =
    `bug dbg debug1 debug2 debug3 divider dot dts err exception header hex highlight json line ok output
    progress raw start step success timer value values`.split(/\s+/);
  const sent = new Set(collector.records.flatMap(({ attributes }) => attributes['lanner.kind'] ?? []));
  expect([...sent].sort()).toEqual(kinds);
  expect(stdout).toEqual(expect.arrayContaining(['10, 20', 'OK   the format prefix']));
  expect(stdout.join()).not.toContain('never shown');
});
