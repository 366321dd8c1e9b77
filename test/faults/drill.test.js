// The short fault drill. `npm run drill` is the long one; docs/internals/faults.md describes both.
import { afterEach, expect, test } from 'vitest';
import { Drill } from '../drill/drill.js';
import * as faults from '../drill/faults.js';
import { canMount } from '../drill/site.js';
import { Sandbox } from '../support/lanner.js';
import { SLOW } from '../support/slow.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

const ALL = faults.VICTIMS.at(-1);

test('kill -9 of each part and of all three loses and doubles nothing', async () => {
  const drill = await Drill.start(sandbox);
  for (const victims of faults.VICTIMS) await faults.kill(drill, victims);
  expect((await drill.account()).faults).toEqual({});
});

test('nor does it during compaction and migration', SLOW, async () => {
  const drill = await Drill.start(sandbox);
  for (const victims of [['postgres'], ALL]) await faults.killDuringCompaction(drill, victims);
  for (const victims of faults.VICTIMS) await faults.killDuringMigration(drill, victims);
  expect((await drill.account()).faults).toEqual({});
});

test('nor does Postgres away, a full stream, a second writer or a wiped NATS folder', SLOW, async () => {
  const drill = await Drill.start(sandbox, { streamSize: '8MB' });
  expect(await faults.postgresAway(drill, 2)).toBeGreaterThan(0);
  await faults.streamFull(drill);
  await faults.twoWriters(drill);
  for (const victims of [['nats'], ALL]) await faults.natsWiped(drill, victims);
  expect((await drill.account()).faults).toEqual({});
  expect(drill.site.log).toMatch(/the stream is full .*raise --stream-size/);
  expect(drill.site.log).not.toContain('NATS cannot write');
  expect(drill.site.log.match(/(?<=NATS has lost its data.*; )\w+/g).sort()).toEqual([
    'records',
    'records',
    'spans',
    'spans',
  ]);
});

test.skipIf(!canMount)(
  'nor does a full disk, and Lanner goes on by itself once there is room',
  SLOW,
  async () => {
    const drill = await Drill.start(sandbox, { disk: { size: '200m' } });
    await faults.diskFull(drill);
    await faults.diskFull(drill, ['postgres']);
    expect((await drill.account()).faults).toEqual({});
    expect(drill.site.log).toMatch(/NATS cannot start: the disk of .* is full\. Free some space/);
    expect([...drill.traffic.refusals].join()).toContain('NATS is stopped because its disk is full');
  },
);

test.skipIf(!canMount)(
  'nor does a full disk under Postgres alone, which stops storing and nothing else',
  SLOW,
  async () => {
    const drill = await Drill.start(sandbox, { disk: { size: '200m', folder: 'postgres' } });
    await faults.diskFull(drill);
    expect((await drill.account()).faults).toEqual({});
    expect(drill.site.log).toMatch(/Cannot store records for now: .*No space left.*Free some space/);
    expect([...drill.traffic.refusals]).toEqual([]);
  },
);

test(
  'blocks that are damaged on the disk or in their rows are reported, and all others are still found',
  SLOW,
  async () => {
    const drill = await Drill.start(sandbox);
    expect((await drill.account()).faults).toEqual({});
    const damage = await faults.corruptBlocks(drill);
    const { lanner } = drill.site;
    for (const q of ['', 'service-1 OR service-0 OR service-2 OR spared OR doomed', 'padding:*']) {
      const found = await lanner.records(q);
      expect(new Set(found.map(({ body }) => body))).toEqual(new Set(damage.left));
    }
    expect(await lanner.api('count', { q: 'padding:*' })).toEqual({
      total: damage.left.length,
      unreadableBlocks: 2,
    });
    expect(await lanner.api('status')).toMatchObject({ unreadableBlocks: 2 });
    expect(drill.site.log).toMatch(
      /Block \d+ cannot be read: invalid page.*Searches leave out its records \(1\)/,
    );
  },
);
