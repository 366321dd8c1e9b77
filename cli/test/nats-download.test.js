// Fetching NATS, from a local server that answers as a release page does.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { zipSync } from 'fflate';
import { createTarGzip } from 'nanotar';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { COMMAND, FREE_PORTS, Sandbox } from '../../test/support/lanner.js';
import { startProxy } from '../../test/support/proxy.js';
import { install } from '../src/embedded/nats-binary.ts';
import { natsBuildFor } from '../src/embedded/nats-builds.ts';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());
afterEach(() => vi.unstubAllEnvs());

const PROGRAM = Buffer.from('the program');
const ARCHIVES = {
  'darwin-arm64': await createTarGzip([
    { name: 'nats-server-v2.14.0-darwin-arm64/LICENSE', data: 'terms' },
    { name: 'nats-server-v2.14.0-darwin-arm64/nats-server', data: PROGRAM },
  ]),
  'win32-x64': zipSync({
    'nats-server-v2.14.0-windows-amd64': { LICENSE: Buffer.from('terms'), 'nats-server.exe': PROGRAM },
  }),
};

async function mirror(send) {
  const requests = [];
  const server = createServer(({ url, headers }, response) => {
    if (url === '/asset') return send(response);
    requests.push([url, headers.authorization]);
    response.writeHead(302, { location: '/asset' }).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { requests, port: server.address().port };
}

const installInto = (cache, build) => install(build, [cache], { info() {} }, new AbortController().signal);

function pinnedTo(archive, build) {
  return {
    ...build,
    checksum: { algorithm: 'sha256', hex: createHash('sha256').update(archive).digest('hex') },
  };
}

test.each([
  ['darwin-arm64', 'darwin-arm64.tar.gz', '127.0.0.1'],
  ['win32-x64', 'windows-amd64.zip', 'mirror.test'],
])("%s takes NATS's own %s once, from a mirror at %s", async (platform, name, host) => {
  const archive = ARCHIVES[platform];
  const [{ requests, port }, proxy] = [await mirror((response) => response.end(archive)), await startProxy()];
  vi.stubEnv('http_proxy', proxy.url);
  const build = pinnedTo(archive, natsBuildFor(platform, `http://me:p%40ss@${host}:${port}/nats`));
  const cache = sandbox.folder();
  const path = await installInto(cache, build);
  expect([readFileSync(path), await installInto(cache, build)]).toEqual([PROGRAM, path]);
  expect(statSync(path).mode & 0o100).toBe(0o100);
  expect(requests).toEqual([[`/nats/v2.14.0/nats-server-v2.14.0-${name}`, `Basic ${btoa('me:p@ss')}`]]);
  expect(proxy.seen).toHaveLength(host === 'mirror.test' ? 2 : 0);
});

test.each([
  [
    'another archive',
    (response) => response.end(ARCHIVES['darwin-arm64']),
    /has the checksum \w{64}, and not 36f28cf1/,
  ],
  ['a missing one', (response) => response.writeHead(404).end(), /darwin-arm64.tar.gz: it answered 404/],
  [
    'half of one',
    (response) => response.writeHead(200, { 'content-length': 9 }).write('half', () => response.destroy()),
    /closed/,
  ],
])('%s leaves nothing in the cache', async (_, send, message) => {
  const [{ port }, cache] = [await mirror(send), sandbox.folder()];
  const build = natsBuildFor('darwin-arm64', `http://127.0.0.1:${port}`);
  await expect(installInto(cache, build)).rejects.toThrow(message);
  expect(readdirSync(cache, { recursive: true })).toEqual([build.name]);
});

test('without a mirror the archives come from NATS itself, and a platform without a checksum gets none', () => {
  expect(natsBuildFor('linux-arm64').from.url).toBe(
    'https://github.com/nats-io/nats-server/releases/download/v2.14.0/nats-server-v2.14.0-linux-arm64.tar.gz',
  );
  expect(() => natsBuildFor('freebsd-x64')).toThrow('no checksum of a build for freebsd-x64');
});

test('lanner up shows its progress from LANNER_NATS_MIRROR, and refuses what does not match', async () => {
  let finish;
  const { port } = await mirror((response) => {
    response.writeHead(200, { 'content-length': 4096 }).write(Buffer.alloc(1024));
    finish = () => response.end(Buffer.alloc(3072));
  });
  const home = sandbox.folder();
  const env = {
    PATH: home,
    HOME: home,
    XDG_CACHE_HOME: home,
    LANNER_NATS_MIRROR: `http://me:secret@127.0.0.1:${port}/`,
  };
  // It gets no further than NATS, so it needs no database.
  const args = ['--data', home, ...FREE_PORTS, '--database-url', `postgres://127.0.0.1:${port}`];
  const terminal = [
    '--import',
    'data:text/javascript,process.stderr.isTTY=true;process.stderr.hasColors=()=>false',
  ];
  const program = sandbox.run(process.execPath, [...terminal, COMMAND, ...args], { env });
  await expect.poll(() => program.output).toMatch(/Fetching NATS 2.14.0 from 127.0.0.1.*█+░+ 25% {2}1 KB/s);
  finish();
  const { status, output } = await program.finished();
  expect([status, output]).toEqual([
    1,
    expect.stringMatching(/Cannot fetch NATS: .* checksum .*--nats-mirror/s),
  ]);
  expect(output).not.toContain('secret');
});
