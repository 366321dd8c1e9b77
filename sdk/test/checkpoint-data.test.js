import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Logger } from '../dist/index.js';
import { scratchFolder } from './fixtures/program.js';

const inMemory = () => new Logger('job', { mode: 'ut' });

test('any value of the supported types is loaded as it was saved', async () => {
  const log = inMemory();
  const kinds = {
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    stringUnit: 'binary',
  };
  const property = fc.asyncProperty(fc.anything(kinds), async (value) => {
    log.save('any', { value });
    expect(await log.load('any')).toStrictEqual({ value });
  });
  await fc.assert(property, { seed: 20261, numRuns: 500 });
});

const cycle = { list: [] };
cycle.list.push(cycle);

test.each([
  [['a', 'x'.repeat(3 * 2 ** 20)], /"a": its data is 3145730 bytes as JSON, and the limit is 3 MiB/],
  [['a', { model: { step() {} } }], /data\.model\.step is a function/],
  [['a', cycle], /data\.list\.0 contains itself/],
  [['a', { pending: Promise.resolve() }], /data\.pending is of the type Promise/],
  [['a', 1, { status: 'done' }], /status must be one of DONE, IN_PROGRESS, FAILED, SKIPPED/],
  [['a', 1, { progress: 101 }], /progress must be a number from 0 to 100, but is 101/],
  [['a', 1, { notes: 'x' }], /"notes" is no option/],
  [['', 1], /its name must be a string/],
])('bad save %# is refused with its cause, and the last good one stays', async (args, message) => {
  const log = inMemory();
  log.save('a', 'good');
  expect(() => log.save(...args)).toThrow(
    expect.objectContaining({ code: 'LANNER_INVALID_CHECKPOINT', message: expect.stringMatching(message) }),
  );
  expect(await log.load('a')).toBe('good');
});

test('names that differ only in case or signs, or that look like paths, are apart and stay inside the folder', async () => {
  const checkpointPath = scratchFolder();
  const log = new Logger('../job', { mode: 'ut', checkpointPath });
  const names = ['a', 'A', 'a/b', 'a_b', '../../up', '.', 'CON', '名'.repeat(512)];
  for (const name of names) log.save(name, name);
  expect(await Promise.all(names.map((name) => log.load(name)))).toEqual(names);
  expect(log.checkpoints()).toEqual(names.toReversed());
  expect(readdirSync(checkpointPath, { recursive: true })).toHaveLength(1 + 2 * names.length);
  expect(new Logger('other', { mode: 'ut', checkpointPath }).checkpoints()).toEqual([]);
});
