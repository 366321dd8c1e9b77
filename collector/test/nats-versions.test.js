import { NatsError } from 'nats';
import { expect, test } from 'vitest';
import { publishMessage } from '../src/stream/publish.ts';
import { warningAbout, whyTooOld } from '../src/stream/versions.ts';

test.each([
  ['2.9.25', undefined, 'refused'],
  ['2.10.4', undefined, 'warned'],
  ['2.10.5', undefined, 'sound'],
  ['2.10.27', undefined, 'sound'],
  ['2.10.27', 'east', 'warned'],
  ['2.11.17', 'east', 'warned'],
  ['2.12.0', 'east', 'sound'],
  ['2.15.0-dev', 'east', 'sound'],
  ['3.0.0', 'east', 'sound'],
])('NATS %s in the cluster %s is %s', (version, cluster, verdict) => {
  const [refusal, warning] = [whyTooOld(version), warningAbout({ version, cluster })];
  expect((refusal && 'refused') || (warning && 'warned') || 'sound').toBe(verdict);
  if (warning)
    expect(refusal ?? warning).toMatch(/2.10.5 or later for one server, and 2.12 or later for a cluster/);
});

// Debian has no 2.11, so this is its answer. test/faults/old-nats.test.js runs a real cluster of either 2.10 or 2.11.
test('a key that a 2.11 cluster holds "in process" is sent again for the writer alone to check', async () => {
  const sent = [];
  const publish = async (_subject, _data, { headers }) => {
    sent.push([headers.get('Nats-Msg-Id'), headers.get('Lanner-Key')]);
    if (!headers.has('Nats-Msg-Id')) return { seq: 7 };
    throw Object.assign(new NatsError('409', '409'), { api_error: { code: 409, err_code: 10158 } });
  };
  const message = { data: new Uint8Array(), key: 'k', records: 0, via: '' };
  expect([await publishMessage({ publish }, 's', message), sent]).toEqual([
    7,
    [
      ['k', ''],
      ['', 'k'],
    ],
  ]);
});
