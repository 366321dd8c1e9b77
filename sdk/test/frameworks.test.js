import { createServer } from 'node:http';
import express from 'express';
import Fastify from 'fastify';
import pinoHttp from 'pino-http';
import { expect, onTestFinished, test, vi } from 'vitest';
import { exceptionOf, jsonLogger } from './fixtures/json-logger.js';
import { listen } from './fixtures/listen.js';

const R = '[Redacted]';
const SECRET = 'hunter2';

function signIn(url) {
  const headers = {
    authorization: `Bearer ${SECRET}`,
    cookie: `a=${SECRET}`,
    'content-type': 'application/json',
  };
  return fetch(`${url}?token=${SECRET}&page=2`, {
    method: 'POST',
    headers,
    body: `{"password":"${SECRET}"}`,
  });
}

test('Fastify logs a failed request in short records, with the exception and without credentials', async () => {
  const { log, records } = jsonLogger({ level: 'info' });
  const error = Object.freeze(
    Object.assign(new Error('boom', { cause: 'why' }), { pin: SECRET, toJSON: () => ({}) }),
  );
  const app = Fastify({ loggerInstance: log }).post('/in', async (request, reply) => {
    request.log.info({ request, reply }, 'user %s', 'ann');
    throw error;
  });
  onTestFinished(() => app.close());
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  log.utClear();
  await signIn(`${url}/in`);
  const req = {
    method: 'POST',
    url: `/in?token=${R}&page=2`,
    host: new URL(url).host,
    remoteAddress: '127.0.0.1',
    remotePort: expect.any(Number),
  };
  const [reqId, res] = ['req-1', { statusCode: 500 }];
  await vi.waitFor(() =>
    expect(records()).toEqual([
      ['info', 'incoming request', { reqId, req }],
      ['info', 'user ann', { reqId, request: req, reply: { statusCode: 200 } }],
      ['error', 'boom', { reqId, req, res, ...exceptionOf(error), 'exception.cause': 'why' }],
      ['info', 'request completed', { reqId, res, responseTime: expect.any(Number) }],
    ]),
  );
});

test("Fastify's levels and serializers apply by route and plugin, and the logger's own win over its defaults", async () => {
  const { log, records } = jsonLogger({ level: 'warn', serializers: { req: ({ method }) => method } });
  const handler = async (request) => request.log.debug({ user: { id: 1 } }, request.url) ?? 'ok';
  const app = Fastify({ loggerInstance: log })
    .get('/usual', handler)
    .get('/health', { logLevel: 'silent' }, handler)
    .register(async (plugin) => plugin.get('/loud', { logSerializers: { res: () => 'r' } }, handler), {
      logLevel: 'debug',
      logSerializers: { user: ({ id }) => id },
    });
  for (const path of ['/usual', '/loud']) await app.inject(path);
  log.level = 'info';
  for (const path of ['/health', '/usual']) await app.inject(path);
  expect(records()).toMatchObject([
    ['info', 'incoming request', { req: 'GET' }],
    ['debug', '/loud', { user: 1 }],
    ['info', 'request completed', { res: 'r' }],
    ['info', 'incoming request', { reqId: 'req-4' }],
    ['info', 'request completed', { reqId: 'req-4' }],
  ]);
});

async function throughPinoHttp(options, status) {
  const { log, records } = jsonLogger();
  const app = express()
    .use(express.json(), pinoHttp({ logger: log, ...options }))
    .post('/in', (request, response) => {
      request.log.info('inside');
      response.cookie('a', SECRET).sendStatus(status);
    });
  await signIn(`${await listen(createServer(app))}/in`);
  await vi.waitFor(() => expect(records()).toHaveLength(2));
  expect(log.utLines.join()).not.toContain(SECRET);
  return records();
}

test("pino-http's own serializers keep the headers but not the credentials", async () => {
  const req = {
    id: 1,
    query: { token: R, page: '2' },
    headers: { authorization: R, cookie: R, accept: '*/*' },
  };
  expect(await throughPinoHttp({}, 500)).toMatchObject([
    ['info', 'inside', { req }],
    [
      'info',
      'request errored',
      { req, res: { headers: { 'set-cookie': R } }, 'exception.message': 'failed with status code 500' },
    ],
  ]);
});

test("pino-http's customProps, customLogLevel, serializers and redact apply", async () => {
  const options = {
    customProps: (_, response) => ({ status: response.statusCode }),
    customLevels: { audit: 45 },
    customLogLevel: () => 'audit',
    serializers: { res: ({ statusCode }) => statusCode },
    redact: { paths: ['req.headers'], censor: () => 'x' },
  };
  expect(await throughPinoHttp(options, 404)).toMatchObject([
    ['info', 'inside', { status: 200, req: { headers: R } }],
    ['warn', 'request completed', { status: 404, res: 404 }],
  ]);
});
