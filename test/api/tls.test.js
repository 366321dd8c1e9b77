// @module-tag slow
// TLS on Lanner's own ports, and to a Postgres and a NATS that insist on it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, credentials } from '@grpc/grpc-js';
import { afterEach, expect, test } from 'vitest';
import { openDatabase } from '../../collector/src/database/database.ts';
import { hasOpenssl, makeCertificates } from '../support/certificates.js';
import { EXPORT_LOGS } from '../support/grpc.js';
import { FREE_PORTS, Sandbox } from '../support/lanner.js';
import { makeOperator } from '../support/nats-operator.js';
import { numbered, storedNumbers } from '../support/numbered.js';
import { toProtobuf } from '../support/otlp.js';
import { request } from '../support/request.js';
import { Nats, PostgresCopy } from '../support/servers.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

function certificates() {
  const folder = sandbox.folder();
  makeCertificates(folder);
  const path = (name) => join(folder, name);
  return { folder, path, read: (name) => readFileSync(path(name)) };
}

async function failureOf(args) {
  const program = sandbox.lanner(['up', '--data', sandbox.folder(), ...FREE_PORTS, ...args]);
  return `${await program.exited} ${program.output}`;
}

test.skipIf(!hasOpenssl)('all three ports speak TLS, and take up a renewed certificate', async () => {
  const { folder, path, read } = certificates();
  const flags = (key) => ['--host', '127.0.0.1', '--tls-cert', path('server.pem'), '--tls-key', path(key)];
  const lanner = await sandbox.up({ args: flags('server.key') });
  const post = (base, number) =>
    request(`${base}/v1/logs`, {
      method: 'POST',
      ca: read('server.pem'),
      headers: { 'content-type': 'application/x-protobuf' },
      body: toProtobuf(numbered('a', [number])),
    });
  expect([(await post(lanner.url, 1)).status, (await post(lanner.otlpHttp, 2)).status]).toEqual([200, 200]);
  await expect(post(lanner.url.replace('https', 'http'), 0)).rejects.toThrow();

  makeCertificates(folder);
  await expect.poll(async () => (await post(lanner.otlpHttp, 3)).status).toBe(200);
  const client = new Client(new URL(lanner.otlpGrpc).host, credentials.createSsl(read('server.pem')), {
    'grpc.ssl_target_name_override': 'server.test',
  });
  const same = (bytes) => bytes;
  const error = await new Promise((resolve) =>
    client.makeUnaryRequest(EXPORT_LOGS, same, same, Buffer.from(toProtobuf(numbered('a', [4]))), resolve),
  );
  client.close();
  expect(error).toBeNull();
  const env = { LANNER_DATA: lanner.data, NODE_EXTRA_CA_CERTS: path('server.pem') };
  const count = async () => {
    const query = sandbox.lanner(['query', '--count'], { env });
    return [await query.exited, query.output];
  };
  await expect.poll(count).toEqual([0, '4\n']);
  expect(await failureOf([...lanner.serverFlags, ...flags('client.key')])).toMatch(
    /^1 error: Cannot use --tls-cert.*mismatch/,
  );
  expect(await lanner.stop()).toBe(0);
});

test.skipIf(!hasOpenssl)(
  'Postgres and NATS are verified, and get a password and a client certificate',
  async () => {
    const { path, read } = certificates();
    const postgres = await PostgresCopy.of(sandbox, await sandbox.up());
    await postgres.start({
      'server.crt': read('server.pem'),
      'server.key': read('server.key'),
      'client.crt': read('client.pem'),
      'strict.conf': 'hostssl all all all scram-sha-256 clientcert=verify-ca\n',
      'postgresql.conf': `ssl = on\nssl_ca_file = 'client.crt'\nhba_file = '${postgres.folder}/strict.conf'\n`,
    });
    const nats = await Nats.prepare(
      sandbox,
      () => `authorization { user: team, password: "p@ss" }
      tls { cert_file: "${path('server.pem')}", key_file: "${path('server.key')}", ca_file: "${path('client.pem')}", verify: true }`,
    );
    await nats.start();
    const flags = ({ forPostgres = 'server.pem', forNats = 'server.pem', password = 'p%40ss' } = {}) => {
      const files = {
        sslrootcert: path(forPostgres),
        sslcert: path('client.pem'),
        sslkey: path('client.key'),
      };
      const url = new URL(`?${new URLSearchParams({ sslmode: 'verify-full', ...files })}`, postgres.url);
      return [
        ...['--database-url', url.href, '--nats-url', `tls://team:${password}@127.0.0.1:${nats.port}`],
        ...['--nats-ca', path(forNats), '--nats-cert', path('client.pem'), '--nats-key', path('client.key')],
      ];
    };
    const lanner = await sandbox.up({ args: flags() });
    await lanner.send(numbered('a', [1]));
    expect(await storedNumbers(lanner, 'a')).toEqual([1]);
    for (const [change, message] of [
      [{ forPostgres: 'client.pem' }, /^1 error: Cannot use Postgres.*certificate/],
      [{ forPostgres: 'missing.pem' }, /^1 error: Cannot use --database-url.*missing.pem/],
      [{ forNats: 'client.pem' }, /^1 error: Cannot connect to NATS.*certificate/],
      [{ password: 'wrong' }, /^1 error: Cannot connect to NATS.*Authorization/],
    ])
      expect(await failureOf(flags(change))).toMatch(message);
  },
);

test.skipIf(!hasOpenssl).each([
  ['by default', '', {}, 'host', [true]],
  ['unless the URL says otherwise', '?sslmode=disable', {}, 'host', [false]],
  ['unless a variable says otherwise', '', { PGSSLMODE: 'disable' }, 'host', [false]],
  ['unless the server refuses this user that', '', {}, 'hostnossl', [false]],
])('a Postgres that offers TLS is reached over it %s', async (_, query, env, rule, expected) => {
  const { read } = certificates();
  const postgres = await PostgresCopy.of(sandbox, await sandbox.up());
  await postgres.start({
    'server.crt': read('server.pem'),
    'server.key': read('server.key'),
    'own.conf': `${rule} all all all scram-sha-256\n`,
    'postgresql.conf': `ssl = on\nhba_file = '${postgres.folder}/own.conf'\n`,
  });
  const lanner = await sandbox.up({
    args: ['--database-url', postgres.url.href.replace(/\?.*/, query)],
    env,
  });
  await lanner.send(numbered('a', [1]));
  expect(await storedNumbers(lanner, 'a')).toEqual([1]);
  const sql = openDatabase(postgres.url.href, 1);
  const rows = await sql`
    select distinct ssl from pg_stat_ssl join pg_stat_activity using (pid) where pid <> pg_backend_pid()`;
  await sql.end();
  expect(rows.map(({ ssl }) => ssl)).toEqual(expected);
  expect(lanner.program.output.includes('refuses TLS')).toBe(rule === 'hostnossl');
});

test('a NATS with accounts takes the credentials file of its own user, and no other', async () => {
  const [own, other] = [makeOperator(), makeOperator()];
  const nats = await (await Nats.prepare(sandbox, () => own.settings)).start();
  const flagsWith = (creds) => {
    const file = join(sandbox.folder(), 'user.creds');
    writeFileSync(file, creds);
    return ['--nats-url', `nats://127.0.0.1:${nats.port}`, '--nats-creds', file];
  };
  const lanner = await sandbox.up({ args: flagsWith(own.creds) });
  await lanner.send(numbered('a', [1]));
  expect(await storedNumbers(lanner, 'a')).toEqual([1]);
  const failureWith = (creds) =>
    failureOf(['--database-url', lanner.serverUrl('postgres'), ...flagsWith(creds)]);
  expect(await failureWith(other.creds)).toMatch(/^1 error: Cannot connect to NATS.*Authorization/);
  expect(await failureWith('no credentials')).toMatch(/^1 error: --nats-creds must be a credentials file/);
});
