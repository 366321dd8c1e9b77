// @module-tag slow
// Everything that Lanner sends to another machine goes through the user's proxy.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, expect, test } from 'vitest';
import { proxyFor } from '../../protocol/src/client/proxy-settings.ts';
import { Backend } from '../support/backend.js';
import { hasOpenssl, makeCertificates } from '../support/certificates.js';
import { ROOT, Sandbox, until } from '../support/lanner.js';
import { numbered } from '../support/numbered.js';
import { startProxy } from '../support/proxy.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

const BOTH = { HTTP_PROXY: 'plain:1', HTTPS_PROXY: 'https://secure:2' };

test.each([
  ['http://logs.example', BOTH, 'http://plain:1'],
  ['https://logs.example', BOTH, 'https://secure:2'],
  ['https://logs.example', { ...BOTH, https_proxy: 'http://lower:3' }, 'http://lower:3'],
  ['https://logs.example', { HTTP_PROXY: 'plain:1' }, undefined],
  ['https://logs.example', { HTTPS_PROXY: 'socks5://other:1080' }, undefined],
  ['https://logs.example', { HTTPS_PROXY: 'http://' }, undefined],
  ['http://localhost:4318', BOTH, undefined],
  ['http://app.localhost', BOTH, undefined],
  ['http://127.1.2.3', BOTH, undefined],
  ['http://[::1]:4318', BOTH, undefined],
])('%s with %j goes through %s', (url, env, proxy) => {
  expect(proxyFor(new URL(url), env)?.origin).toBe(proxy);
});

test.each([
  ['*', 'logs.example', true],
  ['a, Example b', 'logs.example', true],
  ['.example', 'logs.example.', true],
  ['*.example', 'logs.example', true],
  ['gs.example,,', 'logs.example', false],
  ['logs.example:80', 'logs.example', true],
  ['logs.example:81', 'logs.example', false],
  ['192.0.2.0/24', '192.0.2.9', true],
  ['192.0.2.0/29,2.9,192.0.2.0/99,192.0.2.0/x', '192.0.2.9', false],
  ['2001:db8::/32', '[2001:db8::1]', true],
  ['[2001:db8::1]:80', '[2001:db8:0::1]', true],
])('NO_PROXY=%s covers %s: %s', (no_proxy, host, isDirect) => {
  expect(proxyFor(new URL(`http://${host}`), { ...BOTH, no_proxy }) === undefined).toBe(isDirect);
});

test.skipIf(!hasOpenssl)(
  'the forwarder uses it in each protocol, checks the target, and loses nothing to its complaints',
  async () => {
    const [folder, proxy] = [sandbox.folder(), await startProxy()];
    makeCertificates(folder);
    const path = (name) => join(folder, name);
    const tls = {
      cert: readFileSync(path('server.pem')),
      key: readFileSync(path('server.key')),
      ca: readFileSync(path('client.pem')),
    };
    const files = {
      ca_file: path('server.pem'),
      cert_file: path('client.pem'),
      key_file: path('client.key'),
    };
    const backends = {
      http: await Backend.stopped(),
      https: await Backend.start(undefined, { tls }),
      grpc: await Backend.start(undefined, { protocol: 'grpc' }),
      grpcs: await Backend.start(undefined, { protocol: 'grpc', tls }),
    };
    const remote = (backend, host = 'server.test') =>
      backend.settings({
        url: backend.url.replace('127.0.0.1', host),
        signals: 'logs',
        ...(backend.tls && { tls: files }),
      });
    const local = await Backend.start();
    const targets = {
      ...Object.fromEntries(Object.entries(backends).map(([name, backend]) => [name, remote(backend)])),
      impostor: remote(backends.https, 'other.test'),
      local: local.settings(),
    };
    const lanner = await sandbox.up({ targets, env: proxy.env });
    await lanner.send(numbered('a', [1]));
    const errorOf = (name) => until(async () => (await lanner.target(name)).lastError?.message);
    expect(await errorOf('http')).toContain('the proxy answered 500');
    expect(await errorOf('impostor')).toContain('ERR_TLS_CERT_ALTNAME_INVALID');
    await backends.http.start();
    const all = [...Object.values(backends), local];
    await expect.poll(() => all.map(({ numbers }) => numbers)).toEqual(all.map(() => [1]));
    expect(new Set(proxy.seen)).toEqual(
      new Set([
        ...Object.entries(backends).map(
          ([name, { port }]) => `${name === 'http' ? 'POST' : 'CONNECT'} server.test:${port}`,
        ),
        `CONNECT other.test:${backends.https.port}`,
      ]),
    );
    expect(backends.https.requests[0].headers).not.toHaveProperty('proxy-authorization');
  },
);

test('the SDK and the commands reach a Lanner behind it, and a wrong password is named but not shown', async () => {
  const proxy = await startProxy();
  const lanner = await sandbox.up({
    args: ['--public-url', 'http://logs.test'],
    env: { LANNER_ADMIN_TOKEN: 'token' },
  });
  const url = lanner.url.replace('localhost', 'logs.test');
  const env = { ...proxy.env, LANNER_URL: url, LANNER_ENDPOINT: url, LANNER_TOKEN: 'token' };
  const command = (args, more) => sandbox.lanner(args, { env: { ...env, ...more } });
  const program = (code) => {
    const sdk = JSON.stringify(pathToFileURL(join(ROOT, 'dist/sdk/index.js')));
    const script = `const log = new (await import(${sdk})).Logger('app'); ${code}`;
    return sandbox.run(process.execPath, ['--input-type=module', '-e', script], { env }).finished();
  };
  const file = join(sandbox.folder(), 'app.log');
  writeFileSync(file, 'from a file\n');
  const tail = command(['tail']);
  await expect
    .poll(() => program('console.log((await log.freshStats()).dashboardClients + "")'))
    .toEqual({ status: 0, output: '1\n' });
  await program('log.info("from the SDK"); log.save("step", 7); await log.flush(60_000)');
  expect(await command(['import', file]).exited).toBe(0);
  await expect.poll(() => tail.output).toMatch(/from the SDK.*from a file/s);
  expect(await command(['query', '--count']).finished()).toEqual({ status: 0, output: '2\n' });
  expect(await program('console.log("step " + await log.load("step"))')).toEqual({
    status: 0,
    output: 'step 7\n',
  });

  const { status, output } = await command(['status'], {
    HTTP_PROXY: proxy.url.replace('p%40ss', 'wrong'),
  }).finished();
  expect([status, output]).toEqual([1, expect.stringContaining('(the proxy answered 407)')]);
  expect(output).not.toContain('wrong');
});
