// The long fault drill. It writes its result into docs/internals/faults.md.
import { afterAll, expect, test } from 'vitest';
import { publishFigures } from '../../bench/figures.js';
import { seeded } from '../support/arbitrary-otlp.js';
import { Sandbox } from '../support/lanner.js';
import { Drill } from './drill.js';
import * as faults from './faults.js';
import { canMount } from './site.js';

const KILLS = 200;
const AWAY_SECONDS = 180;
const FULL_DISKS = 6;

const sandbox = new Sandbox();
afterAll(() => sandbox.close());

const counted = (number) => number.toLocaleString('en');

test('the long drill', { timeout: 3_600_000 }, async () => {
  expect(canMount).toBe(true);
  const startMs = Date.now();
  const drill = await Drill.start(sandbox, { streamSize: '64MB' });
  const done = new Map();
  const note = (what) => done.set(what, (done.get(what) ?? 0) + 1);
  const acknowledgedAway = await faults.postgresAway(drill, AWAY_SECONDS);
  const kinds = [
    ...Array(13).fill(['at a random moment', faults.kill]),
    ...Array(2).fill(['during compaction', faults.killDuringCompaction]),
    ...Array(2).fill(['during a migration', faults.killDuringMigration]),
    [
      'with the NATS folder wiped',
      (_, victims) => faults.natsWiped(drill, victims.length > 1 ? victims : ['nats']),
    ],
    ['of a second writer', faults.twoWriters],
  ];
  while (drill.kills < KILLS) {
    const [name, fault] = drill.pick(kinds);
    await fault(drill, drill.pick(faults.VICTIMS));
    note(name);
    if (drill.kills % 50 === 0) await faults.streamFull(drill);
  }
  const accounts = [await drill.account()];
  const { left } = await faults.corruptBlocks(drill);
  expect(await drill.site.lanner.api('count', { q: 'padding:*' })).toEqual({
    total: left.length,
    unreadableBlocks: 2,
  });
  await drill.site.program.stop();

  for (const folder of ['', 'postgres']) {
    const small = await Drill.start(sandbox, { disk: { size: '200m', folder } });
    for (let round = 0; round < FULL_DISKS; round++)
      await faults.diskFull(small, round % 2 ? ['postgres'] : []);
    accounts.push(await small.account());
    await small.site.program.stop();
  }
  expect(accounts.map((account) => account.faults)).toEqual([{}, {}, {}]);

  const row = (label, figure) =>
    `| ${label} | ${accounts.map((account) => counted(figure(account))).join(' | ')} |`;
  const wrong =
    (...names) =>
    (account) =>
      names.flatMap((name) => account.faults[name] ?? []).length;
  publishFigures('internals/faults.md', [
    `| Log records | ${KILLS} kills | Disk full ${FULL_DISKS} times | The same, under Postgres alone |`,
    '|---|--:|--:|--:|',
    row('Acknowledged', ({ acknowledged }) => acknowledged),
    row('Stored', ({ stored }) => stored),
    row('Tailed', ({ tailed }) => tailed),
    row('Forwarded', ({ forwarded }) => forwarded),
    row('Forwarded more than once', ({ forwardedAgain }) => forwardedAgain),
    row('**Lost, or stored twice**', wrong('lost', 'storedTwice')),
    row('Spans acknowledged, all stored once and forwarded', ({ spans }) => spans),
    '',
    `Seed ${seeded(1).seed}, ${Math.round((Date.now() - startMs) / 60_000)} minutes. The kills:`,
    `${[...done].map(([name, count]) => `${count} ${name}`).join(', ')}.`,
    `While Postgres was away for ${AWAY_SECONDS} s, ${counted(acknowledgedAway)} records were acknowledged, tailed and forwarded.`,
  ]);
});
