// @module-tag slow
// The commands that read, as processes beside a real Lanner.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../collector/src/database/database.ts';
import { ESM_URL } from '../../sdk/test/fixtures/program.js';
import { anyRequest, seeded } from '../support/arbitrary-otlp.js';
import { COMMAND, lannerUnderTest, until } from '../support/lanner.js';
import { numbered, sequence } from '../support/numbered.js';
import { logRecord, logsRequest, nanosOf } from '../support/otlp.js';
import { portThatStaysFree } from '../support/ports.js';

const { lanner, sandbox } = lannerUnderTest();
const TRACE = 'ab'.repeat(16);
beforeAll(async () => {
  const at = (second, fields) => ({ timeUnixNano: nanosOf(`2024-01-02T03:04:0${second}Z`), ...fields });
  await lanner.send(
    logsRequest('shop', [
      logRecord('first \x1b[2J\u009b', { n: 1, note: 'two words' }, at(1)),
      logRecord('=cmd() "x"', {}, at(2, { severityNumber: 13 })),
      logRecord(
        'failed\n\tat f',
        { 'exception.stacktrace': 'Error: no' },
        at(3, { severityNumber: 17, traceId: TRACE }),
      ),
    ]),
  );
  await lanner.send(numbered('many', sequence(25_000)));
  await lanner.stored();
});

const start = (args, to = lanner, node = []) =>
  sandbox.run(process.execPath, [...node, COMMAND, ...args], { env: { LANNER_DATA: to.data, TZ: 'UTC' } });

async function outputOf(args, to, status = 0) {
  const program = start(args, to);
  expect([await program.exited, program.output]).toEqual([status, expect.any(String)]);
  return program.output;
}

const linesOf = (output) =>
  output
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

test("query prints the newest records oldest first, in the SDK's style, and colours only a terminal", async () => {
  expect(await outputOf(['query', 'service:shop'])).toBe(
    [
      '2024-01-02 03:04:01.000      [shop] first \\u001b[2J\\u009b n=1 note="two words"',
      '2024-01-02 03:04:02.000 WARN [shop] =cmd() "x"',
      `2024-01-02 03:04:03.000 ERR  [shop] failed trace_id=${TRACE}`,
      '2024-01-02 03:04:03.000 ERR  [shop]     at f',
      '2024-01-02 03:04:03.000 ERR  [shop] Error: no\n',
    ].join('\n'),
  );
  const coloured = start(['query', 'cmd'], lanner, [
    '--import',
    'data:text/javascript,Object.assign(process.stdout,{isTTY:true,hasColors:()=>true})',
  ]);
  await coloured.exited;
  expect(coloured.output).toContain('\x1b[33mWARN [shop]');
});

test("query and tail show all that the SDK's console shows of a record", async () => {
  const code = `import { Logger } from ${JSON.stringify(ESM_URL)};
    const log = new Logger('kinds', { endpoint: '${lanner.url}', console: 'always', format: 'prefix' });
    log.context('stock\\x1b[2J', () => log.warn('low', { n: 1 }));
    log.setContext('night');
    log.tag('db');
    log.hex('seventeen letters', 'frame');
    log.json({ a: [1] }, 'value');
    log.output(7, 'a line');
    log.divider('part');
    log.checkAll(false, 'title', ['one']);
    log.exception(new Error('no'));
    await log.flush(60_000);`;
  const program = sandbox.run(process.execPath, ['--input-type=module', '--eval', code]);
  await program.exited;
  await lanner.stored();
  const bare = (output) => output.replace(/^\S+ \S+ (.{4}) \[kinds]/gm, '$1');
  expect(program.output).toContain('     [night] [db]    16 0x10: 73\n');
  expect(bare(await outputOf(['query', 'service:kinds']))).toBe(program.output);
  const tail = start(['tail', 'service:kinds', '--lines', '20']);
  await expect.poll(() => bare(tail.output)).toContain(program.output);
  tail.child.kill();
});

test('query takes a range, a limit, an order, several words, and gives JSON lines or CSV', async () => {
  const records = await lanner.records('service:shop');
  const json = async (...args) =>
    linesOf(await outputOf(['query', '--format', 'json', 'service:shop', ...args]));
  expect(await json()).toEqual(records);
  expect(await json('--limit', '2')).toEqual(records.slice(1));
  expect(await json('--limit', '2', '--order', 'asc')).toEqual(records.slice(0, 2));
  expect(await json('-failed', '--since', '2024-01-02T03:04:02Z')).toEqual([records[1]]);
  expect(await json('note:two words')).toEqual([records[0]]);
  expect(await outputOf(['query', 'service:shop', '--format', 'csv'])).toBe(
    await (await lanner.get('export', { q: 'service:shop', format: 'csv' })).text(),
  );
  expect(
    linesOf(await outputOf(['query', 'service:many', '--limit', '20001', '--format', 'json'])).map(
      ({ body }) => body,
    ),
  ).toEqual(sequence(20_001, 4999));
  expect([
    await outputOf(['query', 'service:many', '--count']),
    await outputOf(['query', 'nothing-has-this']),
  ]).toEqual(['25000\n', 'No records match.\n']);
});

test.each([
  [['query', 'a AND (b'], /never closed.*\n {2}a AND \(b\n {8}\^\n$/],
  [['query', '--since', 'yesterday'], /^error: --since must be a time such as/],
  [['query', '--limt', '5'], /unknown option '--limt'/],
  [['start'], /Use "lanner up"/],
  [['tail', '"a'], /never closed/],
  [['export', '--format', 'xml'], /--format must be one of json, csv, otlp/],
  [['export', '--table', 'a; drop table b'], /--table must be a name/],
  [['export', '--table', 'lanner.blocks'], /outside Lanner's own schema/],
  [['import', '-', '--timezone', 'Mars/Olympus'], /--timezone must be a zone/],
])('lanner %j is wrong usage', async (args, message) => {
  expect(await outputOf(args, lanner, 2)).toMatch(message);
});

test.each([
  [['query', '-n', '--count', 'service:many'], /-n is no flag, so it leaves out the word "n"/],
  [['diff', 'service:none', 'service:neither'], /Neither query matches/],
  [['checkpoints', 'nope'], /No checkpoint matches/],
])('lanner %j says why it does not do what was likely meant', async (args, message) => {
  expect(await outputOf(args)).toMatch(message);
});

test('the address of a port for OTLP is told apart from that of the dashboard', async () => {
  expect(await outputOf(['status', '--url', lanner.otlpHttp], lanner, 1)).toMatch(/main port/);
  expect(await outputOf(['status', '--url', lanner.otlpGrpc], lanner, 1)).toMatch(/gRPC port/);
});

const COMMANDS = [
  ['query'],
  ['tail'],
  ['import', '-'],
  ['run', 'true'],
  ['export'],
  ['diff', 'a', 'b'],
  ['checkpoints'],
  ['status'],
];

test('each command has help with examples, and says what to do when no Lanner runs', async () => {
  const nowhere = { data: sandbox.folder() };
  for (const args of COMMANDS) {
    const [help, failure] = await Promise.all([outputOf([args[0], '--help']), outputOf(args, nowhere, 1)]);
    expect(help).toMatch(new RegExp(`Examples:\n(?:.*\n)*? {2}.*lanner ${args[0]}`));
    expect(failure).toMatch(/^error: No Lanner is running here\. Start one with "lanner up".*\n$/);
  }
  expect(
    await outputOf(['status', '--url', `http://127.0.0.1:${await portThatStaysFree()}`], nowhere, 1),
  ).toMatch(/cannot be reached at .*ECONNREFUSED/);
});

test.each(['query service:many --limit 25000', 'export', 'tail --lines 10000'])(
  '%s ends quietly in a closed pipe',
  async (command) => {
    const piped = sandbox.run('bash', [
      '-o',
      'pipefail',
      '-c',
      `"$0" "$1" ${command} --url "$2" | head -1 | wc -l`,
      process.execPath,
      COMMAND,
      lanner.url,
    ]);
    expect([await piped.exited, piped.output.trim()]).toEqual([0, '1']);
  },
);

test('tail and export --table --follow go on through a restart of Lanner, with each record once', async () => {
  const settings = { data: sandbox.folder() };
  const first = await sandbox.up(settings);
  await first.send(numbered('a', [0, 1]));
  await first.stored();
  const tail = start(['tail', 'service:a', '--lines', '1', '--format', 'json'], first);
  const table = start(['export', 'service:a', '--table', 'live', '--follow'], first);
  await until(() => tail.output && table.output.includes('public.live has 2 rows'));
  await first.send(numbered('a', [2]));
  await first.send(numbered('b', [9]));
  await until(() => tail.output.includes('"body":2'));
  const postgresUrl = first.serverUrl('postgres');
  await first.stop('SIGKILL');
  const second = await sandbox.up(settings);
  await second.send(numbered('a', [3]));
  await until(() => tail.output.includes('"body":3'));
  expect(tail.output.match(/"body":\d/g).join()).toBe('"body":1,"body":2,"body":3');

  const sql = openDatabase(second.serverUrl('postgres'), 1);
  onTestFinished(() => sql.end({ timeout: 0 }));
  await expect
    .poll(async () => (await sql`select body from live order by id`).map(({ body }) => body))
    .toEqual(['0', '1', '2', '3']);
  expect([await tail.stop('SIGINT'), await table.stop('SIGINT'), second.serverUrl('postgres')]).toEqual([
    0,
    0,
    postgresUrl,
  ]);
});

test('an OTLP export imported into an empty instance gives the same records; a table takes them all too', async () => {
  const [from, to] = await Promise.all([sandbox.up(), sandbox.up()]);
  for (const request of fc.sample(anyRequest, seeded(60))) await from.send(request);
  await from.stored();
  const file = join(sandbox.folder(), 'all.jsonl');
  const exported = await outputOf(['export', '--format', 'otlp'], from);
  writeFileSync(file, exported);
  expect(await outputOf(['import', file], to)).toMatch(/Format +OTLP JSON/);
  const requestsIn = (text) => text.trim().split('\n').map(JSON.parse);
  expect(requestsIn(await outputOf(['export', '--format', 'otlp'], to))).toEqual(requestsIn(exported));
  // A record's id, and the time of its arrival, belong to the instance.
  const recordsOf = async (instance) =>
    (await instance.records()).map(({ id, observedTime, ...record }) => record);
  const records = await recordsOf(from);
  expect(await recordsOf(to)).toEqual(records);
  expect(await outputOf(['export', '--table', 'Everything'], from)).toContain(
    `public.everything has ${records.length} rows`,
  );
});

test('a table is plain SQL, is refilled under its views, and is never one that Lanner did not make', async () => {
  const argument = /psql (.*)/.exec(await outputOf(['status']))[1];
  const echo = sandbox.run('sh', ['-c', `printf %s ${argument}`]);
  await echo.exited;
  const sql = openDatabase(echo.output, 1);
  onTestFinished(() => sql.end({ timeout: 0 }));
  await outputOf(['export', 'service:many', '--table', 'picked']);
  expect(await sql`select count(*), sum(body::int) from picked`).toEqual([
    { count: 25_000, sum: 312_487_500 },
  ]);
  await sql`create view grave as select time, service, level, attributes->>'exception.stacktrace' as stack, trace_id from picked where level = 'error'`;
  await outputOf(['export', 'service:shop', '--table', 'picked']);
  expect(await sql`select *, (select count(*) from picked) from grave`).toEqual([
    {
      time: new Date('2024-01-02T03:04:03Z'),
      service: 'shop',
      level: 'error',
      stack: 'Error: no',
      trace_id: TRACE,
      count: 3,
    },
  ]);
  await sql`create table mine as select 7 as id`;
  for (const name of ['mine', 'grave'])
    expect(await outputOf(['export', '--table', name], lanner, 1)).toMatch(/Lanner did not make it/);
  expect(await sql`select * from mine`).toEqual([{ id: 7 }]);
  expect(await outputOf(['export', '--table', 'missing.a'], lanner, 1)).toMatch(
    /schema "missing" does not exist/,
  );
});

test('diff and --patterns count every message by its pattern', async () => {
  const run = (version, messages) => {
    const records = Object.entries(messages).flatMap(([text, count]) =>
      sequence(count).map((n) =>
        logRecord(text.replace('#', n).replace('@', 'user'.concat('abcdefg'[n % 7]))),
      ),
    );
    return lanner.send(logsRequest('app', records, { version }));
  };
  await run('1', {
    'served # in time': 300,
    'retry #': 10,
    'cache warmed': 1,
    'the link to db is up': 5,
    'a session opened for @': 7,
  });
  await run('2', {
    'served # in time': 310,
    'retry #': 80,
    'the link to db is up': 5,
    'the link to db is down': 1,
    'a session opened for @': 5,
  });
  await lanner.stored();
  expect(await outputOf(['diff', 'version:1', 'version:2'])).toBe(
    `A  323 records  version:1
B  401 records  version:2

New in B
  0  →  1  info  the link to db is down

Gone from B
  1  →  0  info  cache warmed

Changed in frequency
  10  →  80  info  retry <*>
`,
  );
  expect(await outputOf(['diff', 'version:1', 'version:1'])).toContain('No differences.');
  expect(await outputOf(['query', '--patterns', 'version:1', '--limit', '3'])).toMatch(
    /^300 {2}info {2}served <\*> in time\n 10 {2}info {2}retry <\*>\n {2}7 {2}info {2}a session opened for <\*>\n/,
  );
  const [changed] = linesOf(await outputOf(['diff', 'version:1', 'version:2', '--format', 'json'])).filter(
    ({ change }) => change === 'changed',
  );
  expect(await lanner.count(`version:2 ${changed.query}`)).toBe(changed.b);
});

test('checkpoints and status show what there is', async () => {
  const fields = {
    'checkpoint.name': 'model',
    'checkpoint.progress': 40,
    'checkpoint.data': '{"loss":0.5}',
    'checkpoint.note': '\x1b[2J',
  };
  await lanner.send(logsRequest('trainer', [logRecord('', fields, { eventName: 'lanner.checkpoint' })]));
  await lanner.stored();
  expect(await outputOf(['checkpoints'])).toMatch(
    /^SERVICE .*\ntrainer +model +DONE +40% +\d{4}-.* \\u001b\[2J\n$/,
  );
  expect(linesOf(await outputOf(['checkpoints', 'model', '--format', 'json']))).toMatchObject([
    { data: { loss: 0.5 } },
  ]);
  const status = await outputOf(['status']);
  expect(status).toMatch(
    /Stored +25,\d{3} records in .*Postgres +postgres:\/\/lanner@127\.0\.0\.1:\d+\/postgres\n/s,
  );
  expect(status).not.toContain(new URL(lanner.serverUrl('postgres')).password);
});
