// Formats, the wrappers around them, and the guesses that must cost no text.
import { stripVTControlCharacters } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../test/support/arbitrary-otlp.js';
import { FORMATS, T, WRAPPERS, wrap } from './import-samples.js';
import { read } from './read.js';

const TRACE = '5b8efff798038103d269b633813fc60c';

test.each(Object.entries(FORMATS))('%s is read, alone and in each wrapper', async (name, [lineOf, more]) => {
  const expected = { time: T, level: 'warn', body: expect.stringContaining('disk is low'), ...more };
  for (const [around, wrapper] of [['nothing', (line) => line], ...Object.entries(WRAPPERS)])
    expect(await read(wrap(lineOf('disk is low'), [wrapper])), `${name} in ${around}`).toMatchObject([
      expected,
    ]);
});

test.each([
  ['[02/Jan/2024 03:04:05] "GET /a HTTP/1.1" 503 12', { bytes: 12 }],
  [
    `[${T}.000Z] "GET /a HTTP/1.1" 503 UF 0 91 30 - "-" "curl/8" "f00d" "shop" "10.0.0.2:80"`,
    { flags: 'UF', duration_ms: 30, upstream: '10.0.0.2:80' },
  ],
  [
    `[${T}.000Z] "GET /a HTTP/1.1" 503 - via_upstream - "-" 0 91 30 29 "-" "curl/8" "f00d" "shop" "10.0.0.2:80" inbound|80|| - default`,
    { details: 'via_upstream', upstream_ms: 29, rest: 'inbound|80|| - default' },
  ],
  [
    'Jan  2 03:04:05 lb haproxy[9]: 10.0.0.1:4711 [02/Jan/2024:03:04:05.000] web~ app/a 0/0/1/2/30 503 91 - - SC-- 1/1/0/0/0 0/0 {shop} "GET /a HTTP/1.1"',
    { backend: 'app', server: 'a', duration_ms: 30, termination: 'SC--', host: 'lb' },
  ],
  [
    '10.0.0.1 - - [02/Jan/2024:03:04:05 +0000] "GET /a HTTP/1.1" 503 91 "-" "-" 7 "shop@docker" "http://10.0.0.2:80" 30ms',
    { router: 'shop@docker', duration_ms: 30 },
  ],
  [
    `${T}.000000Z shop-lb 10.0.0.1:4711 - -1 -1 -1 503 0 0 0 "GET /a HTTP/1.1" "curl/8" - -`,
    { elb: 'shop-lb', user_agent: 'curl/8' },
  ],
])('a request: %s', async (line, more) => {
  const request = {
    time: T,
    level: 'error',
    body: 'GET /a HTTP/1.1 503',
    method: 'GET',
    path: '/a',
    status: 503,
  };
  expect(await read(`${line}\n`)).toMatchObject([{ ...request, ...more }]);
});

test.each([
  `{"level":"info","msg":"","RequestMethod":"GET","RequestPath":"/a","DownstreamStatus":503,"time":"${T}Z"}`,
  `{"start_time":"${T}.000Z","method":"GET","path":"/a","response_code":"503"}`,
  `#Version: 1.0\n#Fields: date time cs-method cs-uri-stem sc-status\n2024-01-02\t03:04:05\tGET\t/a\t503`,
])('a request without a message: %s', async (line) => {
  expect(await read(`${line}\n`, { timezone: 'Asia/Tokyo' })).toMatchObject([
    { time: T, level: 'error', body: 'GET /a 503' },
  ]);
});

test.each([
  `${T}Z Payment declined: card expired`,
  `${T}+00:00 Worker job[12]: gave up`,
  'Jan  2 03:04:05 Payment declined: card expired',
  'Jan  2 03:04:05 connection refused: no route',
  `${T}Z Got ERROR from the bank`,
  `${T}Z error connecting to the bank`,
  `${T}Z retry limit=3 was passed`,
  `${T}Z 2019-01-01 00:00:00 is the oldest backup`,
  `${T}Z 12:30:00 is when it runs`,
])('%s keeps its sentence', async (line) => {
  expect(await read(`${line}\n`)).toMatchObject([{ time: T, body: line.replace(/^(?:Jan {2}2 )?\S+ /, '') }]);
});

test('a host, or a container with a name of its own, is told by the other lines of the file', async () => {
  expect(await read(`${T}Z web backup: began\n${T}Z web cron[3]: ran\n`)).toMatchObject([
    { host: 'web', app: 'backup', body: 'began' },
    { host: 'web', app: 'cron', body: 'ran' },
  ]);
  expect(await read('cache  | ready\napi-1  | up\n')).toMatchObject([
    { service: 'cache', body: 'ready' },
    { service: 'api' },
  ]);
  for (const lines of [
    ['name | size', 'cart | 5'],
    ['#Date: today', '#Version: 2'],
    ['ERROR x', 'time, message', 'a, b'],
  ])
    expect((await read(`${lines.join('\n')}\n`)).map(({ body }) => body).join('\n')).toBe(
      lines.join('\n').replace('ERROR ', ''),
    );
});

test("a wrapper's names give way to none of the line's own, and its time only to a better one", async () => {
  const inner = `{"msg":"x","service":"own","host":"b","time":"2024-01-02T03:04:04Z"}`;
  expect(
    await read(
      `api-1  | ${T}+00:00 a app[7]: ${inner}\napi-1  | ${T}.000000000Z 2024-01-02 09:00:00 INFO y\n`,
    ),
  ).toMatchObject([
    { service: 'api', 'log.service': 'own', host: 'b', 'log.host': 'a', time: '2024-01-02T03:04:04' },
    { body: 'y', time: T },
  ]);
  expect((await read(`${'a-1 | '.repeat(50_000)}end\n`))[0].body).toMatch(/end$/);
});

test("a table's message is read again, unless Lanner wrote the table", async () => {
  const cell = '"{""level"":""error"",""msg"":""no"",""n"":1}"';
  expect(await read(`timestamp,message\n1704164645000,${cell}\n1704164645000,WARN: low n=2\n`)).toEqual([
    { time: T, level: 'error', body: 'no', n: 1 },
    { time: T, level: 'warn', body: 'low n=2', n: 2 },
  ]);
  expect(await read('level,body,attributes\ninfo,WARN: low,{}\n')).toEqual([
    { level: 'info', body: 'WARN: low' },
  ]);
});

const EVENTS = ['a', 'b'].map((message) => ({ timestamp: 1704164645000, message }));

test.each([
  { logGroup: 'g', logEvents: EVENTS },
  { logGroup: 'g', anyName: EVENTS },
  { logGroup: 'g', hits: { hits: EVENTS.map((_source) => ({ _source })) } },
  {
    logGroup: 'g',
    results: EVENTS.map((event) =>
      Object.entries(event).map(([name, value]) => ({ field: `@${name}`, value })),
    ),
  },
])('%j is a list of events', async (document) => {
  for (const text of [JSON.stringify(document), JSON.stringify(document, null, 2)])
    expect(await read(text)).toMatchObject(['a', 'b'].map((body) => ({ time: T, body, logGroup: 'g' })));
});

test.each([
  [
    { msg: 'order', items: EVENTS },
    { body: 'order', items: EVENTS },
  ],
  [{ body: { message: 'x', level: 'warn' } }, { level: 'warn' }],
  [
    { level: 'ERROR', log: 'level=info msg=done error="<nil>"' },
    { body: 'done', level: 'info' },
  ],
  [
    { request: 'GET /?level=error HTTP/2.0', status: 200 },
    { body: 'GET /?level=error HTTP/2.0 200', level: 'info' },
  ],
  [{ msg: [1, 2, 3] }, { body: [1, 2, 3] }],
  [
    { msg: 'x', level: 'gold', severity: 'ERROR' },
    { body: 'x', level: 'gold' },
  ],
  [
    { msg: 'x', trace: `projects/p/traces/${TRACE}` },
    { traceId: TRACE, trace: `projects/p/traces/${TRACE}` },
  ],
  [{ msg: 'x', date: '2024-01-02', time: '03:04:05' }, { time: T }],
  [{ '@t': `${T}Z`, '@mt': '{A} {@B} {Missing}', A: 'a', B: { c: 1 } }, { body: 'a {"c":1} {Missing}' }],
])('%j', async (object, expected) => {
  expect(await read(JSON.stringify(object))).toMatchObject([expected]);
});

test.each([
  [
    '<time> [<level>] <message>',
    '2024-01-02 03:04:05 [W] a [b] c',
    { time: T, level: 'warn', body: 'a [b] c' },
  ],
  [
    '<level>|<time>|<service>|<_>|<message> (<ms> ms)',
    `warn|${T}Z|shop|x|sent (12 ms)`,
    { time: T, service: 'shop', body: 'sent', ms: 12 },
  ],
  ['<user> @ <date> <time>: <msg>', 'ann   @  2024-01-02 03:04:05: hi', { time: T, user: 'ann', body: 'hi' }],
  ['(.*<n>+', '(.*7+', { n: 7, body: '(.*7+' }],
])('the pattern %s reads %s', async (pattern, line, expected) => {
  expect(await read(`${line}\n`, { pattern })).toMatchObject([expected]);
  expect(await read(wrap(line, [WRAPPERS.Docker]), { pattern })).toMatchObject([expected]);
});

test('a line that does not fit the pattern belongs to the one before, and a wrong pattern is named', async () => {
  const pattern = '<time> <thread> <level> <message>';
  expect(await read(`${T}Z main E failed\nfour more plain words\n`, { pattern })).toEqual([
    { time: T, level: 'error', thread: 'main', body: 'failed\nfour more plain words' },
  ]);
  await expect(read('', { pattern: 'plain' })).rejects.toThrow('--pattern names no part');
  await expect(read('', { pattern: '<a> <a>' })).rejects.toThrow('--pattern names <a> twice');
});

const textsIn = (value) =>
  typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : [String(value)];
const wordsIn = (text) => text.toLowerCase().match(/[a-z\d]+/g) ?? [];

/** Words that look like the parts of some format. */
const sentences = fc
  .tuple(
    fc.constantFrom('Payment', 'payment', 'web', 'db-1'),
    fc.constantFrom('declined', 'declined:', 'job[3]:', '-', '[main]', 'is'),
    fc.array(
      fc.constantFrom(
        'ERROR',
        'info',
        'a=1',
        'b=c',
        '12:30:01',
        '2019-05-06',
        '|',
        '-',
        '[x]',
        'at',
        'panic:',
        '#012',
        '(7)',
        'GET',
        '500',
        'é',
      ),
      { maxLength: 6 },
    ),
  )
  .map(([first, second, others]) => ['The', first, second, ...others, 'today'].join(' '));
const wrappers = fc.array(fc.constantFrom(...Object.values(WRAPPERS)), { maxLength: 3 });

test('in every format and under any wrappers, a sentence stays one phrase', async () => {
  const lines = fc.constantFrom(
    ...Object.entries(FORMATS).flatMap(([name, [lineOf]]) => (name.includes('without quotes') ? [] : lineOf)),
    (text) => text,
    (text) => `${T}Z ${text}`,
    (text) => `Jan  2 03:04:05 ${text}`,
    (text) => `[${T}Z] ${text}`,
  );
  for (const [lineOf, sentence, around] of fc.sample(fc.tuple(lines, sentences, wrappers), seeded(600))) {
    const text = wrap(lineOf(sentence), around);
    const records = await read(text);
    expect(records, text).toHaveLength(1);
    expect(records[0].body, text).toContain(sentence);
  }
});

test('every word of a line but its time and level is in some value of its record', async () => {
  // What a format itself spells: the time, the level, and the names of its fields.
  const spelt = /^(?:\d+|0[12]t03|\d+z|w|wrn|warn|warning|w\d+|jan|am|704164645e|l|utc)$/;
  for (const [name, [lineOf]] of Object.entries(FORMATS)) {
    for (const [sentence, around] of fc.sample(fc.tuple(sentences, wrappers), seeded(5))) {
      const line = lineOf(sentence);
      const [record] = await read(wrap(line, around));
      const found = new Set(textsIn(record).flatMap(wordsIn));
      const values = line.startsWith('{')
        ? textsIn(JSON.parse(line)).join(' ')
        : line.replace(/(?<=^| )(?:time|t|level|msg|logger|err|a\.b)=/g, '');
      const words = wordsIn(name.startsWith('bytes') ? sentence : values);
      expect(
        words.filter((word) => !found.has(word) && !spelt.test(word)),
        `${name}: ${line}`,
      ).toEqual([]);
    }
  }
});

test.each([
  [String.raw`"\x1b[31mred\x1b[0m\n\U0001f600 \xff"`, 'red\n\u{1f600} \\xff'],
  [String.raw`"C:\app\new\x64"`, String.raw`C:\app\new\x64`],
])('the quoted value %s is read with the escapes that its writer meant', async (quoted, expected) => {
  const [{ body }] = await read(`level=info msg=${quoted}\n`);
  expect(stripVTControlCharacters(body)).toBe(expected);
});

test('a template that names a large value many times stays small, and the value is kept', async () => {
  const large = 'x'.repeat(60_000);
  const [record] = await read(`${JSON.stringify({ '@t': `${T}Z`, '@mt': '{A}'.repeat(1000), A: large })}\n`);
  expect(record).toMatchObject({ body: large + '{A}'.repeat(999), A: large });
});

test('an exported record with a JSON body comes back without what the API added to it', async () => {
  const added = { id: '1', bodyFields: { msg: 'hello' }, bodyMessage: 'hello' };
  const own = { time: `${T}Z`, level: 'info', severityNumber: 9, severityText: 'INFO', service: 'shop' };
  const body = '{"msg":"hello"}';
  expect(await read(`${JSON.stringify({ ...own, ...added, body, attributes: {}, resource: {} })}\n`)).toEqual(
    [{ time: T, level: 'info', service: 'shop', body }],
  );
});
