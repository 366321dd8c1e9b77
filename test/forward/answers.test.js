// @module-tag slow
// What the forwarder does with each answer of a target. One Lanner has a target for each case.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { status } from '@grpc/grpc-js';
import { afterEach, expect, test } from 'vitest';
import { partialSuccess } from '../../sdk/test/fixtures/collector.js';
import { withRetryInfo } from '../../sdk/test/fixtures/grpc-collector.js';
import { Backend, SILENCE } from '../support/backend.js';
import { hasOpenssl, makeCertificates } from '../support/certificates.js';
import { Sandbox, until } from '../support/lanner.js';
import { numbered, sequence } from '../support/numbered.js';
import { spansRequest } from '../support/otlp.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

/** Each case is a target's name, with its answers to the first requests; later ones succeed. */
async function upWith(cases, settings = {}) {
  const backends = {};
  for (const [name, answers] of Object.entries(cases)) {
    const answer = typeof answers === 'function' ? answers : (_, index) => answers[index];
    backends[name] = await Backend.start(answer, { protocol: name.startsWith('grpc') ? 'grpc' : undefined });
  }
  const targets = Object.fromEntries(
    Object.entries(backends).map(([name, backend]) => [
      name,
      backend.settings({ signals: ['logs'], ...settings }),
    ]),
  );
  return { backends, lanner: await sandbox.up({ targets }) };
}

test('what may pass is tried again under the same key, and what a settings fix cures is held', async () => {
  const twice = (answer) => [answer, answer];
  const { backends, lanner } = await upWith(
    {
      ...Object.fromEntries(
        [429, 502, 503, 504, 401, 403, 404, 308].map((code) => [`http${code}`, twice(code)]),
      ),
      ...Object.fromEntries(
        ['UNAVAILABLE', 'UNAUTHENTICATED', 'PERMISSION_DENIED', 'UNIMPLEMENTED'].map((name) => [
          `grpc${name}`,
          twice({ code: status[name] }),
        ]),
      ),
      silent: twice(SILENCE),
      grpcSilent: twice(SILENCE),
    },
    { timeout: '2s' },
  );
  await lanner.send(numbered('a', [0, 1]));
  for (const [name, backend] of Object.entries(backends)) {
    await expect
      .poll(() => lanner.target(name))
      .toMatchObject({ state: 'ok', sent: 2, lastError: { message: expect.any(String) } });
    expect([name, (await lanner.target(name)).dropped, backend.requests.length >= 3]).toEqual([
      name,
      {},
      true,
    ]);
    expect(new Set(backend.requests.map(({ headers }) => headers['idempotency-key'])).size).toBe(1);
  }
  expect(lanner.program.output).toMatch(
    /Cannot forward logs to http401: .* with 401\. .*Check its headers\./,
  );
  expect(lanner.program.output).toMatch(/Cannot forward logs to http404: .*Check its URL/);
  expect(lanner.program.output).toContain('Forwarding logs to http404 again.');
  expect(lanner.program.output).not.toMatch(/http429|MaxListeners/);
});

test('a target is left alone for as long as it asks, in seconds or by date, and longer after each failure', async () => {
  let askedUntil;
  const byDate = (_, index) => {
    if (index > 0) return 200;
    askedUntil = new Date(Date.now() + 3000).toUTCString();
    return { status: 503, headers: { 'retry-after': askedUntil } };
  };
  const { backends, lanner } = await upWith({
    seconds: [{ status: 429, headers: { 'retry-after': '2' } }],
    date: byDate,
    grpc: [withRetryInfo(status.RESOURCE_EXHAUSTED, 2, 0)],
    failing: Array(5).fill(503),
  });
  await lanner.send(numbered('a', [0]));
  await Promise.all(Object.values(backends).map((backend) => backend.gets(1)));
  const lastWait = ({ requests }) => requests.at(-1).atMs - requests.at(-2).atMs;
  expect(lastWait(backends.seconds)).toBeGreaterThanOrEqual(2000);
  expect(lastWait(backends.grpc)).toBeGreaterThanOrEqual(2000);
  expect(backends.date.requests[1].atMs).toBeGreaterThanOrEqual(Date.parse(askedUntil));
  expect(lastWait(backends.failing)).toBeGreaterThanOrEqual(800);
});

test('other refusals and partial successes are counted and shown, and that data is not sent again', async () => {
  const partial = partialSuccess(2, 'too old');
  const { backends, lanner } = await upWith({
    noContent: [204],
    bad: [{ status: 400, headers: { 'content-type': 'text/plain' }, body: 'no such tenant' }],
    broken: [500],
    grpcBad: [{ code: status.INVALID_ARGUMENT, details: 'no such tenant' }],
    partial: [partial],
    grpcPartial: [partial],
  });
  await lanner.send(numbered('a', [0, 1, 2]));
  await until(() => Object.values(backends).every(({ requests }) => requests.length > 0));
  await lanner.send(numbered('a', [3]));
  for (const [name, sent, dropped, error] of [
    ['noContent', 4, {}, undefined],
    ['bad', 1, { refused: 3 }, /400 \(no such tenant\)/],
    ['broken', 1, { refused: 3 }, /answered 500/],
    ['grpcBad', 1, { refused: 3 }, /INVALID_ARGUMENT \(no such tenant\)/],
    ['partial', 2, { rejected: 2 }, /rejected 2 .*too old/],
    ['grpcPartial', 2, { rejected: 2 }, /rejected 2 .*too old/],
  ]) {
    await expect
      .poll(() => lanner.target(name))
      .toMatchObject({ state: 'ok', sent, backlog: { records: 0 } });
    const target = await lanner.target(name);
    expect([target.dropped, target.lastError?.message]).toEqual([
      dropped,
      error && expect.stringMatching(error),
    ]);
    expect(backends[name].requests.map(({ items }) => items.length)).toEqual([3, 1]);
  }
  expect(lanner.program.output).toMatch(/Dropping logs for bad: .*no such tenant/);
});

test('a request that is too large is halved until it fits, and only a record that never fits is dropped', async () => {
  const limited =
    (refusal) =>
    ({ size }) =>
      size > 5000 ? refusal : undefined;
  const { backends, lanner } = await upWith({
    http: limited(413),
    grpc: limited({ code: status.RESOURCE_EXHAUSTED }),
  });
  const request = numbered('a', sequence(50), { padding: 'x'.repeat(1000) });
  request.resourceLogs[0].scopeLogs[0].logRecords[20].severityText = 'x'.repeat(5000);
  await lanner.send(request);
  for (const [name, backend] of Object.entries(backends)) {
    await expect.poll(() => lanner.target(name)).toMatchObject({ sent: 49, dropped: { too_large: 1 } });
    expect(backend.numbers).toEqual(sequence(50).filter((number) => number !== 20));
  }
});

test('a target that takes no traces gets its logs all the same', async () => {
  const backend = await Backend.start(({ signal }) => (signal === 'traces' ? 404 : 200));
  const lanner = await sandbox.up({ targets: { a: backend.settings() } });
  await lanner.send(spansRequest([{ name: 's' }]), {}, 'traces');
  await expect
    .poll(() => lanner.target('a', 'traces'))
    .toMatchObject({ state: 'held', backlog: { records: 1 } });
  await lanner.send(numbered('a', [0]));
  await backend.gets(1);
  expect(lanner.program.output).toContain('leave traces out of its signals');
});

test('secrets reach the target and nothing else, even when the target repeats them', async () => {
  const echo = ({ headers, path }) => {
    const login = Buffer.from(headers.authorization.split(' ')[1], 'base64');
    // The padding makes the message end in the middle of a secret.
    const said =
      `${path} ${headers.authorization} ${login} ${headers['x-tenant']} `.padEnd(285, '.') + headers['x-key'];
    return { status: 401, headers: { 'content-type': 'text/plain' }, body: said };
  };
  const backend = await Backend.start(echo);
  const url = `${backend.url.replace('//', '//me:hunter%2Fpass@')}/otlp?token=query-s3cret`;
  const headers = { 'X-Key': 'Key $'.concat('{LANNER_VENDOR_TOKEN}'), 'X-Tenant': 'zq' };
  const env = { LANNER_VENDOR_TOKEN: 'variable-s3cret-that-is-long\n' };
  const lanner = await sandbox.up({ targets: { a: { url, headers } }, env });
  await lanner.send(numbered('a', [0]));
  await until(() => lanner.program.output.includes('Cannot forward'));
  const basic = Buffer.from('me:hunter/pass').toString('base64');
  expect(backend.requests[0]).toMatchObject({
    path: '/otlp/v1/logs?token=query-s3cret',
    headers: {
      authorization: `Basic ${basic}`,
      'x-key': 'Key variable-s3cret-that-is-long',
      'x-tenant': 'zq',
    },
  });
  const shown = [
    await (await lanner.get('status')).text(),
    await (await fetch(`${lanner.url}/metrics`)).text(),
  ];
  await lanner.stop();
  expect(shown[0]).toContain('refused the token with 401 (/otlp/v1/logs?token=*** ***');
  for (const text of [...shown, lanner.program.output])
    expect(text).not.toMatch(new RegExp(`s3cret|variable|hunter|zq|${basic}`));
});

test.skipIf(!hasOpenssl)(
  'TLS takes a private authority, a client certificate and a server name, and trusts nothing else',
  async () => {
    const folder = sandbox.folder();
    makeCertificates(folder);
    const pem = (name) => readFileSync(join(folder, name));
    const tls = { key: pem('server.key'), cert: pem('server.pem'), ca: pem('client.pem'), requestCert: true };
    const identity = { cert_file: join(folder, 'client.pem'), key_file: join(folder, 'client.key') };
    const trust = { ca_file: join(folder, 'server.pem') };
    const cases = {
      both: [{ ...identity, ...trust }, undefined],
      named: [{ ...identity, ...trust, server_name: 'server.test' }, undefined],
      careless: [{ ...identity, insecure_skip_verify: true }, undefined],
      misnamed: [{ ...identity, ...trust, server_name: 'other.test' }, /ALTNAME/],
      untrusted: [identity, /SELF_SIGNED/],
      anonymous: [trust, /cannot be reached/],
    };
    const targets = {};
    for (const [prefix, protocol] of [
      ['http', 'http/protobuf'],
      ['grpc', 'grpc'],
    ]) {
      const backend = await Backend.start(undefined, { protocol, tls });
      for (const [name, [settings]] of Object.entries(cases))
        targets[`${prefix}-${name}`] = backend.settings({ tls: settings, signals: ['logs'] });
    }
    const lanner = await sandbox.up({ targets });
    await lanner.send(numbered('a', [0]));
    for (const name of Object.keys(targets)) {
      const [, error] = cases[name.slice(5)];
      await expect
        .poll(() => lanner.target(name))
        .toMatchObject(
          error
            ? { name, sent: 0, state: 'retrying', lastError: { message: expect.stringMatching(error) } }
            : { name, sent: 1 },
        );
    }
  },
);
