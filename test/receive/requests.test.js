// How whole requests are answered: encodings, refusals and limits.
import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { connect as connectHttp2 } from 'node:http2';
import { connect } from 'node:net';
import { networkInterfaces } from 'node:os';
import { text } from 'node:stream/consumers';
import { deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { status } from '@grpc/grpc-js';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { compress, loadZstd } from '../../collector/src/bytes/zstd.ts';
import { callGrpc, decodeStatus, EXPORT_LOGS } from '../support/grpc.js';
import { Sandbox, until } from '../support/lanner.js';
import { logRecord, logsRequest, toProtobuf } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';

const MiB = 1024 * 1024;
const sandbox = new Sandbox();
let lanner;
beforeAll(async () => {
  await loadZstd();
  lanner = await sandbox.up();
});
afterAll(() => sandbox.close());

const zstd = (bytes) => Buffer.from(compress(bytes, 1));
const one = (service) => toProtobuf(logsRequest(service, [logRecord('hello')]));

/** Frames as a streaming encoder writes them, with no size declared: here, of plain blocks. */
function zstdWithoutSize(bytes) {
  const header = Buffer.from('28b52ffd0058000000', 'hex');
  header.writeUIntLE((bytes.length << 3) | 1, 6, 3);
  return Buffer.concat([header, bytes]);
}

async function storedCount(service) {
  await lanner.stored();
  return lanner.count(`service:${service}`);
}

test.each([
  ['protobuf', one('plain'), 'application/x-protobuf', ''],
  ['empty protobuf', Buffer.alloc(0), 'application/x-protobuf', ''],
  ['JSON', logsRequest('plain', [logRecord('x')]), 'application/json', '{}'],
  ['empty JSON', '{}', 'application/json', '{}'],
  ['JSON without resources', '{"resourceLogs":[]}', 'application/json', '{}'],
  ['JSON without records', '{"resourceLogs":[{"scopeLogs":[{}]}]}', 'application/json', '{}'],
])('%s is answered with a bare 200 in its own encoding', async (_, request, type, body) => {
  const response = await lanner.post(request);
  expect([response.status, response.headers.get('content-type'), await response.text()]).toEqual([
    200,
    type,
    body,
  ]);
});

test('JSON that is not OTLP is told that nothing was taken', async () => {
  const response = await lanner.post({ message: 'hello' });
  expect([response.status, (await response.json()).partialSuccess]).toEqual([
    200,
    { rejectedLogRecords: '0', errorMessage: expect.stringMatching(/no "resourceLogs".*lanner import/) },
  ]);
});

test('gRPC answers a success, and an empty request, with an empty message', async () => {
  for (const request of [one('plain'), Buffer.alloc(0)]) {
    expect(await callGrpc(lanner, request)).toEqual({ code: status.OK, response: Buffer.alloc(0) });
  }
});

test.each([
  ['gzip', 'gzip', gzipSync],
  [
    'gzip-members',
    'GZIP',
    (bytes) => Buffer.concat([gzipSync(bytes.subarray(0, 9)), gzipSync(bytes.subarray(9))]),
  ],
  ['deflate', 'deflate', deflateSync],
  ['raw-deflate', 'deflate', deflateRawSync],
  ['zstd', 'zstd', zstd],
  ['zstd-frames', 'zstd', (bytes) => Buffer.concat([zstd(bytes.subarray(0, 9)), zstd(bytes.subarray(9))])],
  ['zstd-streamed', 'zstd', zstdWithoutSize],
  ['identity', 'identity', (bytes) => bytes],
])('a body in %s is accepted', async (service, encoding, encode) => {
  await lanner.send(encode(one(service)), { 'content-encoding': encoding });
  expect(await storedCount(service)).toBe(1);
});

test('gRPC takes deflate and zstd', async () => {
  await callGrpc(lanner, one('grpc-packed'), { options: { 'grpc.default_compression_algorithm': 1 } });
  const session = connectHttp2(lanner.otlpGrpc);
  const call = session.request({
    ':method': 'POST',
    ':path': EXPORT_LOGS,
    'content-type': 'application/grpc',
    'grpc-encoding': 'zstd',
  });
  const message = zstd(one('grpc-packed'));
  call.resume().end(Buffer.concat([Buffer.from([1, 0, 0, 0, message.length]), message]));
  const [trailers] = await once(call, 'trailers');
  session.close();
  expect(trailers['grpc-status']).toBe('0');
  expect(await storedCount('grpc-packed')).toBe(2);
});

test('a chunked body with a charset is accepted, on either loopback address', async () => {
  const body = JSON.stringify(logsRequest('chunked', [logRecord('é')]));
  const { port } = new URL(lanner.otlpHttp);
  const hasIpv6 = Object.values(networkInterfaces())
    .flat()
    .some(({ address }) => address === '::1');
  const hosts = hasIpv6 ? ['127.0.0.1', '::1'] : ['127.0.0.1'];
  for (const host of hosts) {
    const request = httpRequest({
      host,
      port,
      path: '/v1/logs',
      method: 'POST',
      headers: { 'content-type': 'Application/JSON; charset=utf-8' },
    });
    for (const byte of Buffer.from(body)) request.write(Buffer.of(byte));
    const [response] = await once(request.end(), 'response');
    expect(await text(response)).toBe('{}');
  }
  await lanner.stored();
  expect(await lanner.count('service:chunked é')).toBe(hosts.length);
});

test("a request of many times NATS's max_payload is stored whole and in order", SLOW, async () => {
  const records = Array.from({ length: 6000 }, (_, n) => logRecord('x'.repeat(5000), { n }));
  await lanner.send(toProtobuf(logsRequest('huge', records)));
  await lanner.stored();
  expect((await lanner.records('service:huge')).map(({ attributes }) => attributes.n)).toEqual(
    records.map((_, n) => n),
  );
});

const tooMuch = Buffer.alloc(64 * MiB + 1);

test.each([
  ['garbage', () => Buffer.from('not protobuf'), {}, 400, /not valid OTLP protobuf/],
  ['a cut-off request', () => one('cut').subarray(0, -2), {}, 400, /runs past the end/],
  ['false gzip', () => one('a'), { 'content-encoding': 'gzip' }, 400, /not valid gzip/],
  [
    'cut-off gzip',
    () => gzipSync(one('a')).subarray(0, -5),
    { 'content-encoding': 'gzip' },
    400,
    /not valid gzip/,
  ],
  ['false zstd', () => one('a'), { 'content-encoding': 'zstd' }, 400, /not valid zstd/],
  ['brotli', () => one('a'), { 'content-encoding': 'br' }, 415, /encoding "br" is not supported/],
  ['over 64 MiB', () => tooMuch, {}, 413, /larger than 64 MiB/],
  [
    'over 64 MiB once gunzipped',
    () => gzipSync(tooMuch),
    { 'content-encoding': 'gzip' },
    413,
    /64 MiB after decompression/,
  ],
  [
    'over 64 MiB once out of zstd',
    () => zstd(tooMuch),
    { 'content-encoding': 'zstd' },
    413,
    /64 MiB after decompression/,
  ],
])('%s is refused with a protobuf Status that names the cause', async (_, body, headers, code, message) => {
  const response = await lanner.post(body(), headers);
  expect([response.status, response.headers.get('content-type')]).toEqual([code, 'application/x-protobuf']);
  expect(response.headers.has('retry-after')).toBe(false);
  expect(decodeStatus(await response.arrayBuffer()).message).toMatch(message);
});

test.each([
  ['{"resourceLogs":[', {}, 400, /expected an object at byte 17, but found the end/],
  ['[]', {}, 400, /expected an object at byte 0/],
  [
    '{"resourceLogs":[{"scopeLogs":[{"logRecords":[{"timeUnixNano":"soon"}]}]}]}',
    {},
    400,
    /whole number.*soon.*logRecords\.timeUnixNano/,
  ],
  ['{}', { 'content-type': 'text/plain' }, 415, /content type "text\/plain" is not supported/],
])('%s is refused with a JSON Status that names the cause', async (body, headers, code, message) => {
  const response = await lanner.post(body, headers);
  expect([response.status, await response.json()]).toEqual([
    code,
    { code: 3, message: expect.stringMatching(message) },
  ]);
});

test('a sender that writes all of a body too large before it reads still gets its 413', async () => {
  for (const connection of ['close', 'keep-alive']) {
    const socket = connect(new URL(lanner.otlpHttp).port, '127.0.0.1').pause();
    const head = `POST /v1/logs HTTP/1.1\r\nHost: a\r\nConnection: ${connection}\r\nContent-Type: application/json\r\n`;
    socket.write(`${head}Transfer-Encoding: chunked\r\n\r\n${(2 * tooMuch.length).toString(16)}\r\n`);
    socket.write(tooMuch);
    socket.write(tooMuch);
    await new Promise((resolve) => socket.write('\r\n0\r\n\r\n', resolve));
    expect(String(await once(socket.resume(), 'data'))).toMatch(/^HTTP\/1.1 413/);
    socket.destroy();
  }
});

test('gRPC refuses garbage and too much, and neither invites a retry', async () => {
  expect(await callGrpc(lanner, Buffer.from('not protobuf'))).toMatchObject({
    code: status.INVALID_ARGUMENT,
    message: expect.stringMatching(/not valid OTLP protobuf/),
    status: { code: status.INVALID_ARGUMENT, details: [] },
  });
  for (const options of [{}, { 'grpc.default_compression_algorithm': 2 }]) {
    expect(await callGrpc(lanner, tooMuch, { options })).toMatchObject({
      code: status.RESOURCE_EXHAUSTED,
      message: expect.stringMatching(/larger than 64 MiB/),
      status: { details: [] },
    });
  }
});

test('other signals, methods and routes are told what goes where', async () => {
  const metrics = await fetch(`${lanner.otlpHttp}/v1/metrics`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: '{}',
  });
  expect([metrics.status, (await metrics.json()).message]).toEqual([
    404,
    expect.stringMatching(/does not store metrics.*--forward/),
  ]);
  const method = '/opentelemetry.proto.collector.metrics.v1.MetricsService/Export';
  expect((await callGrpc(lanner, Buffer.alloc(0), { method })).code).toBe(status.UNIMPLEMENTED);
  const get = await fetch(`${lanner.otlpHttp}/v1/logs`);
  expect([get.status, get.headers.get('allow')]).toEqual([405, 'POST']);
  const search = await fetch(`${lanner.otlpHttp}/api/v1/logs`);
  expect([search.status, (await search.json()).error.message]).toEqual([
    404,
    expect.stringMatching(/POST \/v1\/logs.*main port/),
  ]);
});

test('past the limit of bytes in flight senders are told to retry, and the bytes are freed when they leave', async () => {
  const inFlight = async () => (await lanner.api('status')).active.bytesInFlight;
  const uploads = [0, 1].map(() => {
    const headers = { 'content-type': 'application/x-protobuf', 'content-length': 64 * MiB };
    const upload = httpRequest(`${lanner.otlpHttp}/v1/logs`, { method: 'POST', headers }).on(
      'error',
      () => {},
    );
    upload.write(tooMuch.subarray(0, 64 * MiB - 4));
    return upload;
  });
  await until(async () => (await inFlight()) === 128 * MiB - 8);

  const refused = await lanner.post(one('crowded'));
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '1']);
  expect(await callGrpc(lanner, one('crowded'))).toMatchObject({
    code: status.UNAVAILABLE,
    status: { details: [{ url: 'type.googleapis.com/google.rpc.RetryInfo' }] },
  });

  for (const upload of uploads) upload.destroy();
  await until(async () => (await inFlight()) === 0);
  await lanner.send(one('crowded'));
  expect(await storedCount('crowded')).toBe(1);
  expect((await lanner.api('status')).received.refusedRequests).toMatchObject({ busy: 2, interrupted: 2 });
});

test('a repeated Idempotency-Key is stored once, over either transport; equal requests without one are all stored', async () => {
  const headers = { 'idempotency-key': 'k1' };
  await Promise.all([
    lanner.send(one('once'), headers),
    lanner.send(one('once'), headers),
    callGrpc(lanner, one('once'), { headers }),
  ]);
  await lanner.send(one('twice'));
  await lanner.send(one('twice'));
  await lanner.send(one('key-reused'), headers);
  expect([await storedCount('once'), await storedCount('twice'), await storedCount('key-reused')]).toEqual([
    1, 2, 1,
  ]);
});

test('pages of this machine and of listed origins may send from a browser, but no page may read', async () => {
  const flags = ['--allow-origin', 'https://shop.example', '--allow-origin', 'https://b.example'];
  const open = await sandbox.up({ args: [...lanner.serverFlags, ...flags] });
  const allowed = async (origin, url = `${open.otlpHttp}/v1/logs`, method = 'OPTIONS') => {
    const response = await fetch(url, {
      method,
      headers: { origin, 'access-control-request-method': 'POST' },
    });
    return response.headers.get('access-control-allow-origin') === origin;
  };
  const origins = [
    'http://localhost:3000',
    'https://shop.example',
    'https://other.example',
    'http://localhost.other.example',
    'null',
  ];
  expect(await Promise.all(origins.map((origin) => allowed(origin)))).toEqual([
    true,
    true,
    false,
    false,
    false,
  ]);
  expect(await allowed(origins[0], `${open.url}/v1/logs`, 'POST')).toBe(true);
  expect(await allowed(origins[0], `${open.url}/api/v1/logs`, 'GET')).toBe(false);
});
