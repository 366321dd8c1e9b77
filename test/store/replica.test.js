// @module-tag slow
import { afterEach, expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../collector/src/database/database.ts';
import { Snapshot } from '../../collector/src/query/snapshot.ts';
import { move } from '../../collector/src/retention/pack.ts';
import { LOGS_SIGNAL } from '../../collector/src/signals/logs/description.ts';
import { Sandbox, until } from '../support/lanner.js';
import { numbered, storedNumbers } from '../support/numbered.js';
import { PostgresCopy } from '../support/servers.js';
import { Store } from '../support/store.js';
import { TailClient } from '../support/tail.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

test('queries run on a replica; a tail closes the gap when it lags, and the primary steps in when it is away', async () => {
  const first = await sandbox.up();
  const primaryUrl = first.serverUrl('postgres');
  const replica = await PostgresCopy.of(sandbox, first);
  await replica.start({
    'standby.signal': '',
    'postgresql.conf': `primary_conninfo = '${primaryUrl}'\nhot_standby_feedback = on\nwal_receiver_status_interval = 1\n`,
  });
  const lanner = await sandbox.up({ data: first.data, args: ['--replica-url', replica.url.href] });
  const [standby, store] = [openDatabase(replica.url.href, 1), await Store.open(lanner)];
  onTestFinished(() => Promise.all([standby.end({ timeout: 0 }), store.close()]));
  await lanner.send(numbered('a', [1]));
  await expect.poll(() => storedNumbers(lanner, 'a')).toEqual([1]);

  await standby`select pg_wal_replay_pause()`;
  for (const number of [2, 3, 4]) await lanner.send(numbered('a', [number]));
  expect(await storedNumbers(lanner, 'a')).toEqual([1]);
  await store.trim();
  const tail = await TailClient.open(lanner, { after: (await lanner.api('logs')).tail });
  await tail.sees(4);
  tail.close();
  expect(tail.bodies).toEqual([2, 3, 4]);

  // A replica drops a partition without waiting for a query that has not read it yet.
  await standby`select pg_wal_replay_resume()`;
  await expect.poll(() => lanner.count()).toBe(4);
  const wholeness = await Snapshot.use(
    standby,
    LOGS_SIGNAL.prefix,
    [],
    new AbortController().signal,
    async (snapshot) => {
      const before = await snapshot.isWhole();
      const [{ id }] = await store.sql`select id from lanner.partitions`;
      await move(
        store.sql,
        LOGS_SIGNAL.prefix,
        { id, place: id, firstArrival: new Date(), lastArrival: new Date() },
        2 ** 50,
      );
      await until(async () => !(await snapshot.isWhole()));
      return before;
    },
  );
  expect([wholeness, await lanner.count()]).toEqual([true, 4]);

  await replica.program.stop();
  expect(await storedNumbers(lanner, 'a')).toEqual([1, 2, 3, 4]);
  await expect.poll(() => lanner.program.output).toContain('Queries go to the primary.');
});
