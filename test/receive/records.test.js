// What becomes of awkward records in a request that is accepted.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { callGrpc } from '../support/grpc.js';
import { Sandbox } from '../support/lanner.js';
import { anyValue, decodeResponse, logRecord, logsRequest, nanosOf, toProtobuf } from '../support/otlp.js';

const MiB = 1024 * 1024;
const sandbox = new Sandbox();
let lanner;
beforeAll(async () => {
  lanner = await sandbox.up();
});
afterAll(() => sandbox.close());

/** Sends a request, and gives the records that it added, in the order sent. */
async function store(request) {
  const newest = (await lanner.api('logs', { limit: 1 })).tail;
  await lanner.send(request);
  await lanner.stored();
  const records = await lanner.records('-service:bulk');
  return records.filter(({ id }) => id > `${newest}ffff`).sort((a, b) => (a.id < b.id ? -1 : 1));
}

/** The same request in both encodings must give the same records. */
async function storeBothWays(records) {
  const request = logsRequest('shop', records);
  const [fromJson, fromProtobuf] = [await store(request), await store(toProtobuf(request))];
  const content = ({ id, time, observedTime, ...rest }) => rest;
  expect(fromJson.map(content)).toEqual(fromProtobuf.map(content));
  return fromJson;
}

const nested = (depth) => (depth === 0 ? 'core' : [nested(depth - 1)]);

test('JSON is read leniently, and every digit is kept', async () => {
  const [record] =
    await store(`\uFEFF{"unknown": [{"a": null}], "resource_logs": [{"resource": null, "scope_logs": [{"log_records": [null, {
    "time_unix_nano": 1544712660300000001, "observedTimeUnixNano": "1.544712661e18", "severityNumber": "SEVERITY_NUMBER_WARN2",
    "traceId": "5B8EFFF798038103d269b633813fc60c", "spanId": "7uGbfsPBsXQ=", "severityText": null, "body": null, "later": {},
    "attributes": [
      {"key": "bare", "value": {"intValue": 9007199254740993}}, {"key": "text", "value": {"int_value": "-9223372036854775808"}},
      {"key": "safe", "value": {"intValue": "9007199254740991"}}, {"key": "vast", "value": {"intValue": 1e21}},
      {"key": "nan", "value": {"doubleValue": "NaN"}}, {"key": "low", "value": {"doubleValue": -Infinity}},
      {"key": "quoted", "value": {"doubleValue": "0.1"}}, {"key": "null", "value": null}, {"key": "unset", "value": {"stringValue": null}},
      {"key": "list", "value": {"arrayValue": {"values": [null, {"boolValue": true}]}}}, {"key": "\\u0061\\n", "value": {"bytesValue": "-_8"}}
    ]}]}]}]}`);
  expect(record).toEqual({
    id: expect.any(String),
    time: '2018-12-13T14:51:00.300000001Z',
    observedTime: '2018-12-13T14:51:01.000000000Z',
    service: 'unknown_service',
    level: 'warn',
    severityNumber: 14,
    severityText: '',
    traceId: '5b8efff798038103d269b633813fc60c',
    spanId: 'eee19b7ec3c1b174',
    body: null,
    attributes: {
      bare: '9007199254740993',
      text: '-9223372036854775808',
      safe: 9007199254740991,
      vast: 1e21,
      nan: 'NaN',
      low: '-Infinity',
      quoted: 0.1,
      null: null,
      unset: null,
      list: [null, true],
      'a\n': '+/8=',
    },
    resource: {},
    scope: { name: '', version: '', attributes: {} },
  });
});

test('JSON saved as UTF-16, and a file of one request a line, are read whole', async () => {
  const line = (body) => JSON.stringify(logsRequest('shop', [logRecord(body)]));
  const response = await fetch(`${lanner.otlpHttp}/v1/logs`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: Buffer.from(`\uFEFF${line('größe one')}\r\n${line('größe two')}\r\n`, 'utf16le'),
  });
  expect(response.status).toBe(200);
  await lanner.stored();
  expect((await lanner.records('größe')).map(({ body }) => body)).toEqual(['größe one', 'größe two']);
});

test('no time, an old time, a future time and the last possible time are all stored and found by time', async () => {
  const before = new Date().toISOString();
  const ahead = new Date(Date.now() + 40 * 86_400_000).toISOString();
  await store(
    logsRequest('times', [
      logRecord('none', {}, { timeUnixNano: '0' }),
      logRecord('observed', {}, { observedTimeUnixNano: nanosOf('2019-01-01') }),
      logRecord('old', {}, { timeUnixNano: nanosOf('2018-06-01') }),
      logRecord('ahead', {}, { timeUnixNano: nanosOf(ahead) }),
      logRecord('last', {}, { timeUnixNano: String(2n ** 64n - 1n) }),
    ]),
  );
  const found = async (range) => (await lanner.records('service:times', range)).map(({ body }) => body);
  expect(await found({})).toEqual(['old', 'observed', 'none', 'ahead', 'last']);
  expect(await found({ since: before, until: ahead })).toEqual(['none']);
  expect(await found({ since: '2018-06-01T00:00:00Z', until: '2019-01-01T00:00:00Z' })).toEqual(['old']);
  expect(
    await found({ since: '2018-06-01T00:00:00.000000001Z', until: '2019-01-01T00:00:00.000000001Z' }),
  ).toEqual(['observed']);
  expect((await lanner.records('service:times last'))[0].time).toBe('2554-07-21T23:34:33.709551615Z');
});

test('a record with a bad trace or span id is stored without it, and its neighbours with theirs', async () => {
  const good = { traceId: 'ab'.repeat(16), spanId: 'cd'.repeat(8) };
  const ids = [
    good,
    { ...good, traceId: 'ab'.repeat(32) },
    { traceId: '00'.repeat(16), spanId: '00'.repeat(8) },
    { ...good, spanId: 'cd' },
  ];
  const records = await storeBothWays(ids.map((fields) => logRecord('x', {}, fields)));
  expect(records.map(({ traceId, spanId }) => ({ traceId, spanId }))).toEqual([
    good,
    { spanId: good.spanId },
    {},
    { traceId: good.traceId },
  ]);
  expect((await store(logsRequest('shop', [{ traceId: 'not hex', spanId: '' }])))[0]).not.toHaveProperty(
    'traceId',
  );
});

test('the level comes from the number, else from the text, and the text is kept', async () => {
  const severities = [
    [17, '503'],
    [0, 'warning'],
    [0, 'Critical'],
    [0, 'LOUD'],
    [1, 'ERROR'],
    [99, 'debug'],
    [-1, ''],
  ];
  const records = await storeBothWays(
    severities.map(([severityNumber, severityText]) => ({ severityNumber, severityText })),
  );
  expect(records.map(({ level }) => level)).toEqual([
    'error',
    'warn',
    'fatal',
    'info',
    'trace',
    'debug',
    'info',
  ]);
  expect(records.map(({ severityNumber, severityText }) => [severityNumber, severityText])).toEqual(
    severities,
  );
});

test('of a key given twice the last wins, in a record, a map and a resource', async () => {
  const twice = (key, first, last) => [first, last].map((value) => ({ key, value: anyValue(value) }));
  const record = {
    attributes: [
      ...twice('a', 'loser', 2),
      { key: 'map', value: { kvlistValue: { values: twice('b', 'loser', 4) } } },
    ],
  };
  expect((await storeBothWays([record]))[0].attributes).toEqual({ a: 2, map: { b: 4 } });
  const resource = { attributes: twice('service.name', 'loser', 'winner') };
  expect((await store({ resourceLogs: [{ resource, scopeLogs: [{ logRecords: [{}] }] }] }))[0].service).toBe(
    'winner',
  );
  expect(await lanner.count('loser')).toBe(0);
});

test('bad UTF-8 and lone surrogates become U+FFFD', async () => {
  const request = logsRequest('a~b', [logRecord('a~b', { 'a~b': ['a~b'] }, { severityText: 'a~b' })]);
  const withBadByte = (bytes) => Buffer.from(bytes.toString('latin1').replaceAll('a~b', 'a\xFFb'), 'latin1');
  const fixed = 'a\uFFFDb';
  const expected = [{ service: fixed, body: fixed, severityText: fixed, attributes: { [fixed]: [fixed] } }];
  expect(await store(withBadByte(toProtobuf(request)))).toMatchObject(expected);
  expect(await store(JSON.stringify(request).replaceAll('~', '\\ud800'))).toMatchObject(expected);
});

test('NUL is stored and searched like any other character', async () => {
  const [record] = await store(toProtobuf(logsRequest('s\0s', [logRecord('b\0b', { 'k\0k': 'v\0v' })])));
  expect(record).toMatchObject({ service: 's\0s', body: 'b\0b', attributes: { 'k\0k': 'v\0v' } });
  expect(await lanner.api('count', { q: '"b\0b" "k\0k":"v\0v"', by: 'service' })).toEqual({
    total: 1,
    groups: [{ value: 's\0s', count: 1 }],
  });
});

test('__proto__, HTML and SQL are plain data', async () => {
  const attributes = JSON.parse(
    '{"__proto__": {"polluted": true}, "constructor": "<script>alert(1)</script>"}',
  );
  const sql = "'); drop table lanner.blocks; --";
  const [record] = await storeBothWays([logRecord(sql, attributes)]);
  expect(JSON.stringify(record.attributes)).toBe(JSON.stringify(attributes));
  const { groups } = await lanner.api('count', { q: `__proto__.polluted:true "${sql}"`, by: '__proto__' });
  expect(groups).toEqual([{ value: { polluted: true }, count: 2 }]);
});

test('a record just inside the limits of size and depth is stored', async () => {
  await lanner.send(logsRequest('bulk', [logRecord('x'.repeat(4 * MiB - 16)), logRecord(nested(64))]));
  await lanner.stored();
  const [large, deep] = await lanner.records('service:bulk');
  expect([large.body.length, deep.body]).toEqual([4 * MiB - 16, nested(64)]);
});

test('records over a limit are left out and explained, and the rest are stored', async () => {
  const records = [
    logRecord('kept'),
    logRecord('x'.repeat(4 * MiB)),
    logRecord('lost', { deep: nested(65) }),
    logRecord('kept'),
  ];
  const request = logsRequest('partial', records);
  const errorMessage = expect.stringMatching(
    /1 record over the size limit of 4 MiB; 1 record with values nested more than 64 deep/,
  );

  const overJson = await lanner.post(request);
  expect([overJson.status, await overJson.json()]).toEqual([
    200,
    { partialSuccess: { rejectedLogRecords: '2', errorMessage } },
  ]);
  const bytes = toProtobuf(request);
  for (const answer of [
    await (await lanner.post(bytes)).arrayBuffer(),
    (await callGrpc(lanner, bytes)).response,
  ]) {
    expect(decodeResponse(answer)).toEqual({ partialSuccess: { rejectedLogRecords: 2, errorMessage } });
  }
  await lanner.stored();
  expect((await lanner.records('service:partial')).map(({ body }) => body)).toEqual(Array(6).fill('kept'));
  expect((await lanner.api('status')).received.rejectedRecords).toEqual({ too_large: 3, too_deep: 3 });
});

test('JSON nested a hundred thousand deep costs only its own record', async () => {
  const abyss = `${'{"arrayValue":{"values":['.repeat(1e5)}${']}}'.repeat(1e5)}`;
  const request = JSON.stringify(logsRequest('abyss', [{ body: 'HERE' }, logRecord('kept')])).replace(
    '"HERE"',
    abyss,
  );
  expect((await (await lanner.post(request)).json()).partialSuccess.rejectedLogRecords).toBe('1');
  await lanner.stored();
  expect(await lanner.count('service:abyss kept')).toBe(1);
});

test('a resource over its limit costs only its own records', async () => {
  const { resourceLogs } = logsRequest('origin', [logRecord('lost'), logRecord('lost')], {
    blob: 'x'.repeat(MiB),
  });
  const response = await lanner.post({
    resourceLogs: [...resourceLogs, ...logsRequest('origin', [logRecord('kept')]).resourceLogs],
  });
  expect((await response.json()).partialSuccess.errorMessage).toMatch(
    /2 records whose resource or scope is over/,
  );
  await lanner.stored();
  expect(await lanner.count('service:origin')).toBe(1);
});
