// Who may do what: every route with every token, and what other sites' pages can try.
import { randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { createApp } from '../../collector/src/api/app.ts';
import { SIGNALS } from '../../protocol/src/otlp/signals.ts';
import { callGrpc } from '../support/grpc.js';
import { ROOT, Sandbox, until } from '../support/lanner.js';
import { numbered } from '../support/numbered.js';
import { bearer, request, TOKEN_ENV, TOKENS } from '../support/request.js';
import { SLOW } from '../support/slow.js';
import { IDLE_PIPELINES } from '../support/store.js';

const [shared, sandbox] = [new Sandbox(), new Sandbox()];
afterEach(() => sandbox.close());
afterAll(() => shared.close());

const JSON_TYPE = { 'content-type': 'application/json' };
const [ANYONE, SENDERS, READERS, ADMIN] = [
  'none wrong ingest read admin',
  'ingest admin',
  'read admin',
  'admin',
];

/** A route that is missing here fails the walk. */
const ADMITTED = {
  'GET /healthz': ANYONE,
  'GET /readyz': ANYONE,
  'GET /api/v1/session': 'none ingest read admin',
  'POST /api/v1/session': READERS,
  'DELETE /api/v1/session': ANYONE,
  'POST /v1/logs': SENDERS,
  'POST /v1/traces': SENDERS,
  'POST /v1/metrics': SENDERS,
  'POST /api/v1/bridge/report': SENDERS,
  'GET /api/v1/bridge/commands': SENDERS,
  'DELETE /api/v1/logs': ADMIN,
  'DELETE /api/v1/checkpoints': ADMIN,
  'DELETE /api/v1/devices': ADMIN,
  'POST /api/v1/devices/commands': ADMIN,
  'POST /api/v1/tables': ADMIN,
  'POST /api/v1/boards': ADMIN,
  'DELETE /api/v1/boards': ADMIN,
  'POST /api/v1/searches': ADMIN,
  'DELETE /api/v1/searches': ADMIN,
  'GET /metrics': READERS,
  ...Object.fromEntries(
    'logs spans traces traces/:id durations services tail context export count histogram series stats compare corrections boards searches fields patterns checkpoints checkpoints/tail devices status openapi.json'
      .split(' ')
      .map((route) => [`GET /api/v1/${route}`, READERS]),
  ),
};

const parts = {
  status() {},
  receiver: {},
  access: { gate: {} },
  reading: { pipelines: IDLE_PIPELINES, dashboardFolder: '.' },
};
const SERVED = createApp(parts)
  .routes.filter(({ path }) => !path.endsWith('*'))
  .flatMap(({ method, path }) =>
    path === '/v1/:signal' ? Object.keys(SIGNALS).map((signal) => `POST /v1/${signal}`) : `${method} ${path}`,
  );

/** The names of the tokens for which `isAdmitted` holds. */
async function admitted(isAdmitted) {
  const names = [];
  for (const [name, token] of Object.entries({ none: undefined, wrong: 'wrong', ...TOKENS }))
    if (await isAdmitted(token)) names.push(name);
  return names.join(' ');
}

const passes = ({ status }) => ![401, 403, 429].includes(status);

function call(base, route, headers, token) {
  const [method, path] = route.split(' ');
  const body = method === 'POST' ? JSON.stringify({ token: token ?? '' }) : undefined;
  const search = path.includes('?') ? '' : `?bridge=${randomUUID()}`;
  return request(`${base}${path}${search}`, { method, body, headers: { ...JSON_TYPE, ...headers } });
}

describe('with tokens', () => {
  let lanner;
  beforeAll(async () => {
    lanner = await shared.up({ env: TOKEN_ENV });
  });
  const whoMay = (route, base = lanner.url) =>
    admitted(async (token) => passes(await call(base, route, bearer(token), token)));
  const signIn = (token, headers) => call(lanner.url, 'POST /api/v1/session', headers, token);
  const cookieOf = async (token) => (await signIn(token)).headers['set-cookie'][0].split(';')[0];

  test('every route of every port admits exactly the tokens that it should', async () => {
    const found = {};
    for (const route of SERVED) found[route] = await whoMay(route);
    expect(found).toEqual(ADMITTED);
    for (const route of SERVED.filter((each) => /^GET \/(?:api|metrics)/.test(each)))
      expect([route, await whoMay(route.replace('GET', 'HEAD'))]).toEqual([route, ADMITTED[route]]);
    for (const { grpcMethod: method } of Object.values(SIGNALS)) {
      const codeFor = async (token) =>
        (await callGrpc(lanner, Buffer.alloc(0), { method, headers: bearer(token) })).code;
      expect(await admitted(async (token) => ![7, 16].includes(await codeFor(token)))).toBe(SENDERS);
      expect([await codeFor(undefined), await codeFor(TOKENS.read)]).toEqual([16, 7]);
    }
    for (const route of SERVED) {
      const isServed = async (token) => {
        const answer = await call(lanner.otlpHttp, route, bearer(token));
        return passes(answer) && !answer.text.includes('This port has no');
      };
      const expected = /\/api\/|GET \/metrics/.test(route) ? '' : ADMITTED[route];
      expect([route, await admitted(isServed)]).toEqual([route, expected]);
    }
  });

  test.each([
    ['GET /api/v1/checkpoints?service=a&name=b', 'ingest read admin'],
    ['GET /api/v1/checkpoints?service=a&name=', READERS],
    ['GET /api/v1/checkpoints?service=a&name=&name=b', READERS],
    ['GET /api/v1/checkpoints?name=b', READERS],
    ['GET /api/v1/checkpoints/tail?service=a&name=b', READERS],
    ['DELETE /api/v1/checkpoints?service=a&name=b', ADMIN],
    ['GET /%61pi/v1/logs', READERS],
    ['GET /api/v1/not-yet-written', READERS],
    ['PUT /api/v1/not-yet-written', ADMIN],
    ['GET /checkpoints', ANYONE],
  ])('%s admits: %s', async (route, expected) => {
    expect(await whoMay(route)).toBe(expected);
  });

  test('the cookie holds no token, has its rights, and works for the dashboard alone', async () => {
    const [header] = (await signIn(TOKENS.read)).headers['set-cookie'];
    expect(header).toMatch(
      /^lanner_session_\d+=read\.\d+\.[\w-]+; Max-Age=2592000; HttpOnly; SameSite=Strict$/,
    );
    const [read, admin] = [await cookieOf(TOKENS.read), await cookieOf(TOKENS.admin)];
    const statusOf = async (route, headers) => (await call(lanner.url, route, headers)).status;
    for (const [route, headers, status] of [
      ['GET /api/v1/logs', { cookie: `other=1; ${read}` }, 200],
      ['GET /api/v1/logs', { cookie: read, authorization: 'Basic cHJveHk6cHc=' }, 200],
      ['DELETE /api/v1/logs?q=a', { cookie: read }, 403],
      ['DELETE /api/v1/logs?q=a', { cookie: admin, origin: lanner.url }, 200],
      ['DELETE /api/v1/logs?q=a', { cookie: admin, origin: 'http://localhost:1' }, 403],
      ['GET /api/v1/logs', { cookie: admin, 'sec-fetch-site': 'same-site' }, 403],
      ['GET /api/v1/logs', { cookie: read.replace('=read', '=admin') }, 401],
      ['GET /api/v1/logs', { cookie: read.replace(/\.\d/, '.9') }, 401],
      ['POST /v1/logs', { cookie: admin }, 401],
    ])
      expect([route, headers, await statusOf(route, headers)]).toEqual([route, headers, status]);
    expect((await signIn(TOKENS.admin, { origin: 'http://other.test' })).status).toBe(403);

    const changed = { ...TOKEN_ENV, LANNER_READ_TOKEN: 'another' };
    const second = await sandbox.up({ env: changed, args: [...lanner.serverFlags, '--roles', 'api'] });
    const statusThere = async (cookie) => (await call(second.url, 'GET /api/v1/logs', { cookie })).status;
    expect([await statusThere(admin), await statusThere(read)]).toEqual([200, 401]);
  });

  test('guessing is slowed for its own address, and senders that are in stay in', async () => {
    const args = [...lanner.serverFlags, '--roles', 'receive,api', '--public-url', 'https://logs.test'];
    const proxied = await sandbox.up({ env: TOKEN_ENV, args });
    const from = (address, route, token) =>
      call(proxied.url, route, { 'x-forwarded-for': `${randomUUID()}, ${address}`, ...bearer(token) }, token);
    const send = async (address, token) => (await from(address, 'POST /v1/logs', token)).status;
    expect(await send('192.0.2.1', TOKENS.ingest)).toBe(200);
    for (let tries = 0; tries < 30; tries++) expect(await send('192.0.2.1', 'outdated')).toBe(401);
    let guesses = 0;
    await until(async () => (await send('192.0.2.1', `guess-${++guesses}`)) === 429);
    expect(guesses).toBeGreaterThanOrEqual(10);
    expect([await send('192.0.2.1', TOKENS.ingest), await send('192.0.2.2', TOKENS.admin)]).toEqual([
      200, 200,
    ]);
  });

  test('the SDK and the commands work with their tokens, and say so when one is missing', async () => {
    const run = async (token, ...args) => {
      const program = sandbox.lanner(args, { env: { LANNER_URL: lanner.url, LANNER_TOKEN: token } });
      return [await program.exited, program.output];
    };
    expect(await run(TOKENS.ingest, 'run', '--', 'echo', 'hello')).toEqual([0, 'hello\n']);
    await expect.poll(() => run(TOKENS.read, 'query', 'hello', '--count')).toEqual([0, '1\n']);
    expect(await run('', 'query')).toEqual([1, expect.stringMatching(/needs a token.*--token/)]);
    expect(await run(TOKENS.read, 'delete', 'hello')).toEqual([
      1,
      expect.stringMatching(/needs the admin token/),
    ]);
    expect(lanner.program.output).not.toMatch(/0123456789/);
  });
});

describe('without tokens', () => {
  let lanner;
  beforeAll(async () => {
    lanner = await shared.up({ args: ['--allow-origin', 'https://shop.test'] });
  });

  test.each([
    ["another site's name for this machine", { host: 'rebound.test', origin: 'http://rebound.test' }],
    [
      'a name that starts like localhost',
      { host: 'localhost.rebound.test', origin: 'http://localhost.rebound.test' },
    ],
    ["another site's page", { origin: 'https://other.test' }],
    ['a sandboxed frame', { origin: 'null' }],
  ])('%s reaches no route', async (_, headers) => {
    const open = [];
    for (const route of SERVED) if ((await call(lanner.url, route, headers)).status !== 403) open.push(route);
    expect(open).toEqual(['GET /healthz', 'GET /readyz']);
  });

  test.each([
    ['GET /', { host: 'rebound.test' }, 403],
    ['GET /api/v1/logs', { host: 'rebound.test', ...bearer('any') }, 403],
    ['GET /api/v1/logs', { host: 'lanner:5678' }, 403],
    ['GET /api/v1/logs', { host: '[::1]:80' }, 200],
    ['GET /api/v1/logs', { origin: 'http://localhost:3000' }, 403],
    ['GET /api/v1/logs', { origin: 'https://shop.test' }, 403],
    ['GET /api/v1/logs', { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'script' }, 403],
    ['GET /api/v1/logs', { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' }, 200],
    ['POST /v1/logs', { origin: 'https://shop.test' }, 200],
    ['POST /v1/logs', { origin: 'http://localhost:3000' }, 200],
    ['POST /v1/logs', { origin: 'https://app.test', 'sec-fetch-site': 'same-origin' }, 200],
    ['POST /v1/logs', { host: 'collector.internal', ...bearer('for another backend') }, 200],
  ])('%s with %j is answered %i', async (route, headers, status) => {
    expect((await call(lanner.url, route, headers)).status).toBe(status);
  });
});

test(
  'opened to a network, it makes tokens that last, prints them, and lets its own user in',
  SLOW,
  async () => {
    const settings = { data: sandbox.folder(), args: ['--public-url', 'https://logs.test/lanner/'] };
    const tokensOf = ({ program }) =>
      /Sign in +https:\/\/logs.test\/lanner\/#token=(\w{48})\n.*#token=(\w{48})\n.*Bearer (\w{48})\n/
        .exec(program.output)
        .slice(1);
    const first = await sandbox.up(settings);
    const [admin, read, ingest] = tokensOf(first);
    expect((await first.post(numbered('a', [1]))).status).toBe(401);
    await first.send(numbered('a', [1]), bearer(ingest));
    expect((await first.get('logs', {}, { headers: bearer(read) })).status).toBe(200);
    expect(statSync(join(first.data, 'instance.json')).mode & 0o077).toBe(0);

    const env = { LANNER_DATA: first.data };
    const script = `new (require(${JSON.stringify(ROOT)}).Logger)('local').info('no token given')`;
    expect(await sandbox.run(process.execPath, ['-e', script], { env }).exited).toBe(0);
    await first.stop();
    expect(tokensOf(await sandbox.up(settings))).toEqual([admin, read, ingest]);
    const query = sandbox.lanner(['query', '--count'], { env });
    expect([await query.exited, query.output]).toEqual([0, '2\n']);
  },
);
