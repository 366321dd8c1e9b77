// @module-tag slow
import { afterEach, expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../collector/src/database/database.ts';
import { Sandbox } from '../support/lanner.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

test('a query that takes too long is stopped, and so is a tail too many', async () => {
  const lanner = await sandbox.up({ args: ['--query-timeout', '200ms', '--max-tails', '1'] });
  const sql = openDatabase(lanner.serverUrl('postgres'), 1);
  onTestFinished(() => sql.end({ timeout: 0 }));
  await sql.begin(async (tx) => {
    await tx`lock table lanner.blocks`;
    const answer = await lanner.get('count');
    expect([answer.status, (await answer.json()).error]).toEqual([
      422,
      { code: 'query_timeout', message: expect.stringContaining('--query-timeout') },
    ]);
  });
  const tails = [await lanner.get('tail'), await lanner.get('tail')];
  expect(tails.map(({ status }) => status)).toEqual([200, 503]);
  await tails[0].body.cancel();
});
