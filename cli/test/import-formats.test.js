import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import pino from 'pino';
import { expect, test } from 'vitest';
import { CLEAN_ENV, ROOT } from '../../test/support/lanner.js';
import { read } from './read.js';

const T = '2024-01-02T03:04:05';
const TRACE = '5b8efff798038103d269b633813fc60c';
const SPAN = 'eee19b7ec3c1b174';

test.each([
  [
    '{"level":50,"time":1704164645123,"pid":7,"msg":"no"}',
    { time: `${T}.123`, level: 'error', body: 'no', pid: 7 },
  ],
  [
    `{"level":"warn","message":"low","service":"shop","timestamp":"${T}.000Z","n":{"a":[1.5,null]}}`,
    { time: T, level: 'warn', service: 'shop', body: 'low', n: { a: [1.5, null] } },
  ],
  [
    `{"name":"api","level":30,"msg":"up","time":"${T}Z","v":0}`,
    { time: T, level: 'info', service: 'api', body: 'up', v: 0 },
  ],
  [
    '{"level":"dpanic","ts":1704164645.25,"msg":"x","stacktrace":"main.f"}',
    { time: `${T}.25`, level: 'fatal', body: 'x', 'exception.stacktrace': 'main.f' },
  ],
  [
    `{"@timestamp":1704164645123456789,"msg":"x","id":9007199254740993,"trace_id":"${TRACE.toUpperCase()}","spanId":"${SPAN}"}`,
    { time: `${T}.123456789`, body: 'x', id: 9007199254740993n, traceId: TRACE, spanId: SPAN },
  ],
  [
    'ts=1704164645.123456789 msg=x exact=1234567.123456789 long=123456789012.123456789',
    { time: `${T}.123456789`, body: 'x', exact: 1234567.123456789, long: '123456789012.123456789' },
  ],
  [
    '{"time":"soon","msg":"x","trace_id":"abc","t":5,"loss":NaN}',
    { body: 'x', time: 'soon', trace_id: 'abc', t: 5, loss: Number.NaN },
  ],
  ['{"a":1}', { body: '{"a":1}', a: 1 }],
  [
    `{"log":"{\\"level\\":\\"error\\",\\"msg\\":\\"in\\"}\\n","stream":"stderr","time":"${T}.000000001Z"}`,
    { time: `${T}.000000001`, level: 'error', body: 'in', 'log.iostream': 'stderr' },
  ],
  [`${T}Z stdout F WARN: careful`, { time: T, level: 'warn', body: 'careful', 'log.iostream': 'stdout' }],
  [
    `ts=${T}Z level=debug msg="a \\"b\\"" n=7 zip=01234 ok`,
    { time: T, level: 'debug', body: 'a "b"', n: 7, zip: '01234', ok: true },
  ],
  [
    'Jan  2 03:04:05 web sshd(pam)[19]: ERROR is only a word here',
    { time: T, body: 'ERROR is only a word here', host: 'web', app: 'sshd(pam)', pid: 19 },
  ],
  ['Dec 31 23:00:00 web -- MARK --', { time: '2023-12-31T23:00:00', body: '-- MARK --', host: 'web' }],
  ['2024-01-02T04:04:05+01:00 web cron[3]: ran', { time: T, body: 'ran', host: 'web', app: 'cron', pid: 3 }],
  [
    '<34>Jan  2 03:04:05 web su: failed',
    { time: T, level: 'fatal', body: 'failed', host: 'web', app: 'su', facility: 4 },
  ],
  [
    `<164>1 ${T}Z web app - ID7 [m@1 k="a\\]"] hi`,
    {
      time: T,
      level: 'warn',
      body: 'hi',
      host: 'web',
      app: 'app',
      msgid: 'ID7',
      'm@1.k': 'a]',
      facility: 20,
    },
  ],
  [
    '::1 - ann [01/Jan/2024:20:04:05 -0700] "GET /a?b HTTP/1.1" 503 12 "-" "curl/8"',
    {
      time: T,
      level: 'error',
      body: 'GET /a?b HTTP/1.1 503',
      client: '::1',
      user: 'ann',
      method: 'GET',
      path: '/a?b',
      protocol: 'HTTP/1.1',
      status: 503,
      bytes: 12,
      user_agent: 'curl/8',
    },
  ],
  ['[Tue Jan 02 03:04:05 2024] [notice] init ok', { time: T, level: 'info', body: 'init ok' }],
  [
    '[Tue Jan 02 03:04:05.123456 2024] [core:error] [pid 1] denied',
    { time: `${T}.123456`, level: 'error', body: '[pid 1] denied', module: 'core' },
  ],
  ['2024/01/02 03:04:05 [emerg] 1#1: bind() failed', { time: T, level: 'fatal', body: '1#1: bind() failed' }],
  ['2024-01-02 03:04:05,747 - INFO  [main] - up', { time: `${T}.747`, level: 'info', body: '[main] - up' }],
  [
    '2024-01-02 03:04:05,000 - shop.db - WARNING - slow',
    { time: T, level: 'warn', body: 'slow', context: 'shop.db' },
  ],
  [
    '2024-01-02 03:04:05 [http-nio 1] DEBUG c.Foo: x',
    { time: T, level: 'debug', body: 'c.Foo: x', context: '[http-nio 1]' },
  ],
  [
    '2024-01-02 03:04:05.000 UTC [77] ERROR:  no relation',
    { time: T, level: 'error', body: 'no relation', context: '[77]' },
  ],
  [
    '2024-01-02 03:04:05, Info                  CBS    Loaded',
    { time: T, level: 'info', body: 'CBS    Loaded' },
  ],
  [`${T}Z\tinfo\tserver up`, { time: T, level: 'info', body: 'server up' }],
  [
    `[${T}Z] [Warning] x trace_id=${TRACE} span_id=${SPAN}`,
    { time: T, level: 'warn', body: `x trace_id=${TRACE} span_id=${SPAN}`, traceId: TRACE, spanId: SPAN },
  ],
  ['2024-01-02 03:04:05 Error opening the file', { time: T, level: 'error', body: 'Error opening the file' }],
  ['2024-01-02 03:04:05 retrying after ERROR 5', { time: T, body: 'retrying after ERROR 5' }],
  ['2024-01-02 04:04:05 +0100 CET INFO x', { time: T, level: 'info', body: 'x' }],
  ['ERROR 2024-01-02 03:04:05 x', { time: T, level: 'error', body: 'x' }],
  ['240102 030405 148 WARN dfs.Node: x', { time: T, level: 'warn', body: 'dfs.Node: x', pid: 148 }],
  ['24/01/02 03:04:05 INFO spark.Ctx: x', { time: T, level: 'info', body: 'spark.Ctx: x' }],
  [
    'nova.log 2024-01-02 03:04:05 25 INFO x',
    { time: T, level: 'info', body: 'x', source: 'nova.log', pid: 25 },
  ],
  [
    'E0102 03:04:05.000007   12 main.go:8] x',
    { time: `${T}.000007`, level: 'error', body: 'x', thread: 12, source: 'main.go:8' },
  ],
  ['Jan 2, 2024 3:04:05 PM SEVERE: x', { time: '2024-01-02T15:04:05', level: 'error', body: 'x' }],
  ['Tue, 02 Jan 2024 03:04:05 GMT INFO x', { time: T, level: 'info', body: 'x' }],
  ['02.01.2024 03:04:05 INFO x', { time: T, level: 'info', body: 'x' }],
  ['1704164645000000 INFO x', { time: T, level: 'info', body: 'x' }],
  ['13:00:00.500 INFO x', { time: '2024-03-09T13:00:00.5', level: 'info', body: 'x' }],
  ['WARNING:root:x', { level: 'warn', body: 'root:x' }],
  ...[
    '1704164645 apples',
    '2024-02-30 03:04:05 INFO no such day',
    'INFORMATION_SCHEMA read',
    'Trace complete',
    '{"cut":',
    'x=1 and so on, in words',
  ].map((line) => [line, { body: line }]),
])('%s', async (line, expected) => {
  expect(await read(`${line}\n`)).toEqual([expected]);
});

test.each([
  ['Java', ['java.io.IOException: no', '\tat a.B.c(B.java:1)', 'Caused by: x.Y: why', '\t... 3 more']],
  [
    'Python',
    ['Traceback (most recent call last):', '  File "a.py", line 1, in <module>', '    f()', 'ValueError: no'],
  ],
  ['Node', ['Error: no', '    at f (a.js:1:1) {', "  code: 'X'", '}']],
  ['Go', ['goroutine 1 [running]:', 'main.main()', '\t/a/main.go:5 +0x1d']],
])("%s's stack stays with its line, and so does any other text before the next time", async (_, stack) => {
  expect(
    await read([`${T}Z ERROR failed`, ...stack, '', 'odd line', `${T}.5Z INFO next`].join('\n')),
  ).toEqual([
    { time: T, level: 'error', body: ['failed', ...stack, 'odd line'].join('\n') },
    { time: `${T}.5`, level: 'info', body: 'next' },
  ]);
});

test.each([
  '2024-01-02 03:04:05 INFO plain',
  '::1 - - [02/Jan/2024:03:04:05 +0000] "GET / HTTP/1.1" 200 1',
  'level=info msg=pairs',
])('a line is read the same after %s', async (before) => {
  for (const line of ['1000:00.000 WARN low n=1', 'debug - - [02/Jan/2024:03:04:05 +0000] "GET /" 500 1']) {
    const [alone] = await read(`${line}\n`);
    expect(alone.n ?? alone.bytes).toBe(1);
    expect((await read(`${before}\n${line}\n`))[1]).toMatchObject(alone);
  }
});

test("Docker's pieces of a long line, and of a stack, are joined", async () => {
  const docker = (log) => JSON.stringify({ log, stream: 'stdout', time: `${T}Z` });
  const lines = ['x'.repeat(16_384), 'y\n', 'TypeError: no\n', '    at f (a.js:1:1)\n'].map(docker);
  expect((await read(lines.join('\n'))).map(({ body }) => body)).toEqual([
    `${'x'.repeat(16_384)}y`,
    'TypeError: no\n    at f (a.js:1:1)',
  ]);
});

test("a container's line keeps the space at which it was cut, and its time if its end never comes", async () => {
  const lines = [`${T}Z stdout P one `, `${T}Z stdout F two`, `${T}.5Z stderr P cut short`];
  expect(await read(lines.join('\n'))).toEqual([
    { time: T, body: 'one two', 'log.iostream': 'stdout' },
    { time: `${T}.5`, body: 'cut short', 'log.iostream': 'stderr' },
  ]);
});

test('a long number keeps every digit in JSON that is laid out over several lines', async () => {
  expect(await read('{\n  "msg": "a",\n  "ids": [\n    9007199254740993\n  ]\n}\n')).toEqual([
    { body: 'a', ids: [9007199254740993n] },
  ]);
});

test("pino's own output, with an error", async () => {
  let output = '';
  pino({ name: 'shop' }, { write: (line) => (output += line) }).error({ err: new TypeError('no') }, 'failed');
  expect(await read(output)).toMatchObject([
    {
      level: 'error',
      service: 'shop',
      body: 'failed',
      err: { type: 'TypeError' },
      'exception.stacktrace': expect.stringMatching(/^TypeError: no\n +at /),
    },
  ]);
});

test.each([
  ['elapsed', true, true],
  ['json', true, true],
  ['prefix', false, true],
  ['labels', false, true],
  ['columns', false, true],
  ['clock', false, false],
  ['brackets', false, false],
])("the SDK's format %s", async (format, hasDate, hasLevel) => {
  const program = `const log = new (require(${JSON.stringify(join(ROOT, 'dist/sdk/index.cjs'))}).Logger)('shop', { format: '${format}', mode: 'ut' });
    log.info('first', { n: 1, s: 'a b', o: { k: [1] } }); log.warn('low'); log.error('failed', new RangeError('no')); log.info('last');
    console.log(log.utLines.join('\\n'))`;
  const before = new Date().toISOString().slice(0, 19);
  const records = await read(
    spawnSync(process.execPath, ['-e', program], { env: { ...CLEAN_ENV, TZ: 'UTC' } }).stdout,
  );
  expect(records).toMatchObject([
    { body: 'first', n: 1, s: 'a b', o: { k: [1] } },
    { body: 'low' },
    {},
    { body: 'last' },
  ]);
  expect(records[2]['exception.stacktrace'] ?? records[2].body).toMatch(/RangeError: no\n +at /);
  if (hasLevel) expect(records.map(({ level }) => level)).toEqual(['info', 'warn', 'error', 'info']);
  if (hasDate) expect(records[1].time >= before && records[1].time <= new Date().toISOString()).toBe(true);
});

test.each([
  ['an array', `[\n {"msg": "a \\"}{\\\\", "level": "warn"},\n {\n  "msg": "b"\n }\n]`],
  ['an array on one line', '[{"msg":"a \\"}{\\\\","level":"warn"},{"msg":"b"}]'],
  ['objects over several lines', '{\n "msg": "a \\"}{\\\\",\n "level": "warn"\n}\n{\n "msg": "b"\n}\n'],
])('JSON as %s', async (_, text) => {
  // Past the sample, the pieces are cut anywhere.
  const padded = text.replace('"msg"', `"pad": "${' '.repeat(65_500)}", "msg"`);
  for (const records of [await read(text), await read(padded, { firstChunkBytes: 65_400, chunkBytes: 1 })])
    expect(records).toMatchObject([{ body: 'a "}{\\', level: 'warn' }, { body: 'b' }]);
});

test('OTLP JSON keeps its own service, unless one is given', async () => {
  const resource = { attributes: [{ key: 'service.name', value: { stringValue: 'shop' } }] };
  const text = JSON.stringify(
    { resourceLogs: [{ resource, scopeLogs: [{ logRecords: [{ body: { stringValue: 'a' } }] }] }] },
    null,
    2,
  );
  expect(await read(text)).toEqual([{ service: 'shop', body: 'a' }]);
  expect(await read(text, { service: 'other' })).toEqual([{ service: 'other', body: 'a' }]);
});
