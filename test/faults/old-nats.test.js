// @module-tag slow
// A NATS 2.10 cluster acknowledges the retry of a message that it has refused, without storing it.
import { afterEach, expect, test } from 'vitest';
import { Sandbox, until } from '../support/lanner.js';
import { numbered, sequence, storedNumbers } from '../support/numbered.js';
import { Nats } from '../support/servers.js';
import { WITHOUT_STORE } from '../support/store.js';

const program = process.env.OLD_NATS_SERVER;
if (!program)
  console.warn(
    'SKIPPED: the test of an old cluster needs OLD_NATS_SERVER, the path of a nats-server 2.10.14 to 2.11.',
  );

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

test.skipIf(!program)(
  'after a full stream, each keyed request that is acknowledged is stored, and once',
  async () => {
    const urls = (await Nats.cluster(sandbox, program)).map(({ port }) => `nats://127.0.0.1:${port}`);
    const flags = ['--nats-url', urls.join(), '--nats-replicas', '3', '--stream-size', '1MB'];
    const lanner = await sandbox.up({ args: [...flags, ...WITHOUT_STORE] });
    expect(lanner.program.output).toMatch(
      /warning: The NATS cluster runs version 2\.1[01].*2.12 or later for a cluster/,
    );
    const isTaken = async (number) => {
      const request = numbered('a', [number], { padding: 'x'.repeat(100_000) });
      const response = await lanner.post(request, { 'idempotency-key': `k${number}` });
      await response.arrayBuffer();
      return response.ok;
    };
    const sendAll = async () => {
      const taken = [];
      for (const number of sequence(20)) if (await isTaken(number)) taken.push(number);
      return taken;
    };
    expect([await sendAll(), await sendAll()]).toEqual([sequence(10), sequence(10)]);

    await sandbox.up({
      args: [...flags, '--database-url', lanner.serverUrl('postgres'), '--roles', 'store'],
    });
    for (const number of [...sequence(20), ...sequence(20)]) await until(() => isTaken(number));
    expect(await storedNumbers(lanner, 'a')).toEqual(sequence(20));
  },
);
