import { once } from 'node:events';
import { Agent, createServer, get } from 'node:http';
import * as http2 from 'node:http2';
import { runInNewContext } from 'node:vm';
import { InMemoryLogRecordExporter, LoggerProvider, SimpleLogRecordProcessor } from '@opentelemetry/sdk-logs';
import axios from 'axios';
import express from 'express';
import Fastify from 'fastify';
import pino from 'pino';
import { describe, expect, onTestFinished, test } from 'vitest';
import winston from 'winston';
import { Logger as BrowserLogger } from '../dist/index.browser.js';
import { Logger } from '../dist/index.js';
import { startCollector, stoppedCollector } from './fixtures/collector.js';
import { exceptionOf, jsonLogger } from './fixtures/json-logger.js';
import { listen } from './fixtures/listen.js';

const R = '[Redacted]';
const SECRET = 'hunter2';
const HEADERS = { authorization: `Bearer ${SECRET}`, cookie: `a=${SECRET}`, 'x-shop': SECRET };
const PEER = { remoteAddress: '127.0.0.1', remotePort: expect.any(Number) };

/** What the console makes of an attribute. */
function recorded(value) {
  const { log, records } = jsonLogger();
  log.info({ value });
  return records()[0][2].value;
}

function refuse(_request, response) {
  response.writeHead(401, { 'set-cookie': `a=${SECRET}` }).end();
}

function axiosFailure(url, options) {
  const config = { headers: HEADERS, params: { key: SECRET }, proxy: false, ...options };
  return axios.post(`${url}/pay?token=${SECRET}`, { password: SECRET }, config).catch((error) => error);
}

const printed = (Class) => (attributes) => {
  const { log, records } = jsonLogger({}, Class);
  log.info(attributes);
  return records()[0][2];
};

describe.each(
  Object.entries({
    'the console': printed(Logger),
    'the browser build': printed(BrowserLogger),
    async 'the export thread'(attributes) {
      const collector = await startCollector();
      const log = new Logger('app', { endpoint: collector.url });
      log.info(attributes);
      await log.shutdown(60_000);
      return collector.records[0].attributes;
    },
    async 'a provider'(attributes) {
      const exporter = new InMemoryLogRecordExporter();
      const provider = new LoggerProvider({ processors: [new SimpleLogRecordProcessor({ exporter })] });
      const log = new Logger('app', { provider });
      log.info(attributes);
      await log.flush();
      return exporter.getFinishedLogRecords()[0].attributes;
    },
  }),
)('through %s', (_, store) => {
  test('values from another realm and from fetch keep their content', async () => {
    const foreign = runInNewContext(`({
      map: new Map([['a', new Set(['b'])]]), date: new Date(0), pattern: /a/g, boxed: Object('a'),
      promise: Promise.resolve(), error: Object.assign(new TypeError('a'), { stack: 's' }),
    })`);
    const headers = new Headers({ accept: 'a', Authorization: SECRET });
    const query = new URLSearchParams(`a=1&b=2&b=3&client_secret=${SECRET}`);
    expect(await store({ foreign, headers, query })).toEqual({
      foreign: {
        map: { a: ['b'] },
        date: '1970-01-01T00:00:00.000Z',
        pattern: '/a/g',
        boxed: 'a',
        promise: '[Promise]',
        error: { type: 'TypeError', message: 'a', stack: 's' },
      },
      headers: { accept: 'a', authorization: R },
      query: { a: '1', b: ['2', '3'], client_secret: R },
    });
  });

  test('an axios error keeps its code and address, and no credential', async () => {
    const url = await listen(createServer(refuse));
    const failure = await axiosFailure(url);
    const attributes = await store({ failure, response: failure.response });
    expect(attributes.failure).toMatchObject({
      type: 'AxiosError',
      stack: failure.stack,
      code: 'ERR_BAD_REQUEST',
      config: { method: 'post', url: `${url}/pay?token=${R}` },
    });
    expect(JSON.stringify(attributes, (_, item) => (typeof item === 'bigint' ? 0 : item))).not.toContain(
      SECRET,
    );
  });
});

test('an axios error leaves no credential by any way in', async () => {
  const { log, records } = jsonLogger();
  const refusing = await listen(createServer(refuse));
  const auth = { username: 'ann', password: SECRET };
  const failures = [
    await axiosFailure(refusing),
    await axiosFailure(refusing, { adapter: 'fetch' }),
    await axiosFailure((await stoppedCollector()).url, { auth }),
  ];
  const viaWinston = winston.createLogger({ transports: [log.winstonTransport()] });
  for (const error of failures) {
    log.error(new Error('outer', { cause: error }));
    log.error('a', [error]);
    log.json(error);
    pino(log.pinoDestination()).error(error);
    viaWinston.error('a', error);
    viaWinston.error(error);
  }
  expect(records()).toHaveLength(18);
  expect(log.utLines.filter((line) => line.includes(SECRET) || line.includes('Basic '))).toEqual([]);
});

test.each([
  ['an object', () => ({ name: 'x', code: 7 }), { 'exception.code': 7 }],
  ['text', () => 'short', { 'exception.json': 'short' }],
  ['a failure', () => JSON.parse('{'), { 'exception.json': expect.stringContaining('Unreadable') }],
])("an error's toJSON that gives %s takes the place of its fields", (_, toJSON, fields) => {
  const { log, records } = jsonLogger();
  const error = Object.assign(new Error('boom', { cause: 'why' }), { hidden: SECRET, toJSON });
  log.error(error);
  expect(records()).toEqual([
    ['error', 'boom', { ...exceptionOf(error), 'exception.cause': 'why', ...fields }],
  ]);
});

test("in an error, only a request's options and headers lose credentials", () => {
  const options = { method: 'POST', headers: HEADERS, password: SECRET, body: `{"pwd":"${SECRET}","n":"1"}` };
  const fields = { token: '}', options, response: { headers: { 'set-cookie': SECRET }, data: { key: 'k' } } };
  expect(recorded(Object.assign(new Error(), fields))).toMatchObject({
    token: '}',
    options: { headers: { authorization: R, cookie: R }, password: R, body: `{"pwd":"${R}","n":"1"}` },
    response: { headers: { 'set-cookie': R }, data: { key: 'k' } },
  });
});

test("a program's own data is never taken for a request", () => {
  const data = { method: 'GET', url: '/?token=a', headers: { authorization: 'a' }, raw: { a: 1 }, key: 'a' };
  expect(recorded(data)).toEqual(data);
  expect(recorded(Object.assign(new (class Job {})(), data))).toEqual(data);
});

test('objects with no fields of their own say what they are', () => {
  const form = new FormData();
  form.set('photo', new File(['abc'], 'a.png', { type: 'image/png' }));
  const keys = new Map([['a', 1]]).keys();
  const bytes = runInNewContext('[new Uint8Array([1]), new Uint8Array([1]).buffer]');
  expect(
    recorded([form, keys, new WeakRef(keys), ...bytes, new DOMException('late', 'TimeoutError')]),
  ).toEqual([
    { photo: { name: 'a.png', type: 'image/png', size: 3 } },
    '[Map Iterator]',
    '[WeakRef]',
    'AQ==',
    'AQ==',
    { type: 'TimeoutError', message: 'late', stack: expect.any(String) },
  ]);
  expect([...keys]).toEqual(['a']);
});

test.each([
  ['/a?page=2&author=ann&token_type=x', '/a?page=2&author=ann&token_type=x'],
  ['/a?accessToken=s&b=1&X-Amz-Signature=s', `/a?accessToken=${R}&b=1&X-Amz-Signature=${R}`],
  ['/a?code=s&apikey=s&user%5Bpassword%5D=s', `/a?code=${R}&apikey=${R}&user%5Bpassword%5D=${R}`],
  ['/a;jsessionid=s?b=1#id_token=s', `/a;jsessionid=${R}?b=1#id_token=${R}`],
  ['/a?next=%2Fb%3Ftoken%3Ds&to=%2Fc', `/a?next=${R}&to=%2Fc`],
  ['/a?%=%&mail=ann@example.com', '/a?%=%&mail=ann@example.com'],
])('the URL %s is recorded as %s', (path, shown) => {
  const request = new Request(`http://shop.test${path}`, { headers: HEADERS });
  expect(recorded(request)).toEqual({ method: 'GET', url: `http://shop.test${shown}` });
});

test("Node's requests, responses and sockets are summaries, on both sides and under Express", async () => {
  let served;
  const router = express.Router().get('/7', (request, response) => {
    refuse(request, response);
    served = recorded([request, response, request.socket]);
  });
  const url = await listen(createServer(express().use('/orders', router)));
  const agent = new Agent({ passphrase: SECRET });
  const request = get(`${url}/orders/7?token=${SECRET}`, { headers: HEADERS, agent });
  const [response] = await once(request, 'response');
  const path = `/orders/7?token=${R}`;
  expect(served).toEqual([
    { method: 'GET', url: path, host: new URL(url).host, ...PEER },
    { statusCode: 401 },
    { ...PEER, localAddress: '127.0.0.1', localPort: Number(new URL(url).port) },
  ]);
  const sent = { method: 'GET', url: `http://127.0.0.1${path}` };
  expect(recorded([request, response, agent, await fetch(`${url}/orders/7?token=${SECRET}`)])).toEqual([
    sent,
    { statusCode: 401, ...sent },
    { protocol: 'http:' },
    { statusCode: 401, url: url + path },
  ]);
  const withUser = await axiosFailure(url.replace('//', `//ann:${SECRET}@`));
  expect(recorded(withUser).config.url).toBe(`${url}/pay?token=${R}`);
});

test("Fastify's request and reply are summaries, also over HTTP/2", async () => {
  let served;
  const app = Fastify({ http2: true }).get('/a', async (request, reply) => {
    served = recorded([request, request.raw, reply, reply.raw, request.socket]);
    return 'ok';
  });
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  const session = http2.connect(url);
  onTestFinished(() => {
    session.destroy();
    return app.close();
  });
  await session.request({ ':path': `/a?key=${SECRET}`, ...HEADERS }).toArray();
  const request = { method: 'GET', url: `/a?key=${R}`, host: new URL(url).host, ...PEER };
  const reply = { statusCode: 200 };
  expect(served).toEqual([request, request, reply, reply, expect.objectContaining(PEER)]);
});
