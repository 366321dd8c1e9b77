import { once } from 'node:events';
import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Sandbox, until } from '../support/lanner.js';
import { numbered, sequence } from '../support/numbered.js';
import { logRecord, logsRequest, nanosOf, toProtobuf } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';

const sandbox = new Sandbox();
let lanner;
beforeAll(async () => {
  lanner = await sandbox.up();
  await lanner.send(toProtobuf(numbered('long', sequence(35_000), { padding: 'x'.repeat(600) })));
  await lanner.stored();
});
afterAll(() => sandbox.close());

const exported = async (parameters) => (await lanner.get('export', parameters)).text();
const bodiesIn = (lines) =>
  lines
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line).body);

async function startExport() {
  const [response] = await once(
    get(`${lanner.url}/api/v1/export?q=service:long`, { agent: false }),
    'response',
  );
  return response;
}

test(
  'an export holds every match that was stored when it began, however many pages that takes',
  SLOW,
  async () => {
    const response = await startExport();
    await lanner.send(numbered('long', [-1]));
    await lanner.stored();
    expect(bodiesIn(await text(response))).toEqual(sequence(35_000));
    expect(response.headers['content-disposition']).toBe('attachment; filename="logs.jsonl"');
    expect(bodiesIn(await exported({ q: 'service:long', order: 'desc', limit: 2 }))).toEqual([-1, 34_999]);
    expect(await exported({ q: 'nothing' })).toBe('');
  },
);

test('a download that stalls or is given up holds no query', async () => {
  const response = await startExport();
  await until(async () => (await lanner.api('status')).active.queries === 0);
  response.destroy();
  expect(await lanner.count('service:long body:7')).toBe(1);
});

test('CSV quotes text, keeps numbers, and defuses what a spreadsheet would run', async () => {
  const bodies = [
    'say "hi",\r\nthen go',
    '=1+1',
    ' +cmd',
    '-2',
    '@SUM(A1)',
    '\tx',
    'a;=2',
    'a - b',
    -2,
    2n ** 60n,
    null,
    { a: [1] },
  ];
  const fields = { timeUnixNano: nanosOf('2020-01-01'), traceId: 'ab'.repeat(16) };
  await lanner.send(
    logsRequest(
      'sheet',
      bodies.map((body) => logRecord(body, { order: { id: 7 } }, fields)),
    ),
  );
  await lanner.stored();
  const response = await fetch(
    `${lanner.url}/api/v1/export?q=service:sheet&format=csv&bom=true&column=body&column=order.id&column==x`,
  );
  const cells = [
    '"say ""hi"",\r\nthen go"',
    `"'=1+1"`,
    `"' +cmd"`,
    `"'-2"`,
    `"'@SUM(A1)"`,
    `"'\tx"`,
    `"a;'=2"`,
    '"a - b"',
    '-2',
    '1152921504606846976',
    '',
    '"{""a"":[1]}"',
  ];
  expect(Buffer.from(await response.arrayBuffer()).toString()).toBe(
    `\uFEFF"body","order.id","'=x"\r\n${cells.map((cell) => `${cell},7,\r\n`).join('')}`,
  );
  expect(await exported({ q: 'service:sheet body:"a - b"', format: 'csv' })).toBe(
    '"time","level","service","body","trace_id","span_id","attributes","resource"\r\n' +
      `"2020-01-01T00:00:00.000000000Z","info","sheet","a - b","${fields.traceId}",,"{""order"":{""id"":7}}","{""service.name"":""sheet""}"\r\n`,
  );
});

test('an export in OTLP can be posted again, and gives the same records', async () => {
  await lanner.send(
    logsRequest('twin', [
      logRecord('a', { n: 2n ** 60n }),
      logRecord({ b: NaN }, {}, { severityNumber: 17 }),
    ]),
  );
  await lanner.stored();
  await lanner.send(await exported({ q: 'service:twin', format: 'otlp' }));
  await lanner.stored();
  const records = (await lanner.records('service:twin')).map(({ id, ...record }) => record);
  expect([records.length, records.slice(2)]).toEqual([4, records.slice(0, 2)]);
});
