import { beforeAll, describe, expect, test } from 'vitest';
import { MAX_GROUPS } from '../../collector/src/limits.ts';
import { lannerUnderTest } from '../support/lanner.js';
import { sequence } from '../support/numbered.js';
import { logRecord, logsRequest, nanosOf, toProtobuf } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';
import { span } from '../support/spans.js';
import { TailClient } from '../support/tail.js';

const { lanner, sandbox } = lannerUnderTest();

const NOON = Date.parse('2024-05-01T12:00:00Z');
const timeAt = (seconds) => new Date(NOON + seconds * 1000).toISOString();
const at = (seconds, fields) => ({ timeUnixNano: nanosOf(NOON + seconds * 1000), ...fields });
const FAILED = { severityNumber: 17 };

async function send(service, records) {
  await lanner.send(toProtobuf(logsRequest(service, records)));
  await lanner.stored();
}
const tableOf = async (parameters) =>
  (await lanner.api('stats', parameters)).rows.map(({ by, values }) => [
    ...Object.values(by),
    ...Object.values(values),
  ]);
const refusalOf = async (route, parameters) => {
  const response = await lanner.get(route, parameters);
  return `${response.status} ${(await response.json()).error.message}`;
};
const run = ([command, ...args]) =>
  sandbox.lanner([command, '--url', lanner.url, ...args], { env: { TZ: 'UTC' } }).finished();

beforeAll(() =>
  send('api', [
    ...sequence(12).flatMap((route) =>
      sequence(3).map((n) =>
        logRecord(`took ${n} ms`, { route: `/r${route}`, duration_ms: n, status: 200 }, at(n)),
      ),
    ),
    logRecord(
      'took 9000 ms',
      { route: '/report', duration_ms: 9000, status: 502, version: '1.9' },
      at(130, FAILED),
    ),
    logRecord('Error: SocketTimeoutException\nafter 3 tries', { version: '1.10' }, at(131, FAILED)),
  ]),
);
const q = 'service:api';

describe('stats', () => {
  test('rows are ranked by the first measure, so one slow route beats twelve busy ones', async () => {
    expect(
      await lanner.api('stats', { q, measure: ['p95(duration_ms)', 'count()'], by: 'route', limit: 1 }),
    ).toEqual({
      rows: [{ by: { route: '/report' }, values: { 'p95(duration_ms)': 9000, 'count()': 1 }, records: 1 }],
      otherRows: 13,
    });
    expect((await tableOf({ q, measure: 'avg(duration_ms)', by: 'route', order: 'asc' })).slice(-2)).toEqual([
      ['/report', 9000],
      [null, null],
    ]);
  });

  test('an empty step has a count of 0 and no average, and a rate is of the time that the range covers', async () => {
    const measure = ['count()', 'avg(duration_ms)', 'rate()', 'share(level:error)'];
    const { rows, times, stepMs } = await lanner.api('stats', {
      q,
      measure,
      step: '1m',
      since: timeAt(0),
      until: timeAt(140),
    });
    expect([stepMs, times.map(Date.parse)]).toEqual([
      60_000,
      [0, 60, 120].map((seconds) => NOON + seconds * 1000),
    ]);
    expect(Object.values(rows[0].points)).toEqual([
      [36, 0, 2],
      [1, null, 9000],
      [0.6, 0, 0.1],
      [0, null, 1],
    ]);
    expect(rows[0].values['rate()']).toBe(38 / 140);
    expect(await tableOf({ q: 'service:none', measure: [...measure, 'distinct(a)', 'p99(a)'] })).toEqual([
      [0, null, 0, null, 0, null],
    ]);
  });

  test('the last value is the newest, and a version stays text', async () => {
    const measure = [
      'last(version)',
      'last(status)',
      'count(version)',
      'p0(duration_ms)',
      'p100(duration_ms)',
    ];
    expect(await tableOf({ q, measure })).toEqual([['1.10', 502, 2, 0, 9000]]);
  });

  test("a template's names are fields in measures, groups and the query", async () => {
    const extract = 'took <ms> ms';
    expect(await tableOf({ q, extract, measure: ['max(ms)', 'share(ms:>1)', 'last(ms)'] })).toEqual([
      [9000, 13 / 38, 9000],
    ]);
    expect(await tableOf({ q: `${q} -ms:[0 TO 1]`, extract, by: 'ms' })).toEqual([
      ['2', 12],
      ['9000', 1],
      [null, 1],
    ]);
    expect(await tableOf({ q: `${q} kind:*`, extract: '<_>: <kind>', by: 'kind' })).toEqual([
      ['SocketTimeoutException', 1],
    ]);
  });

  test('an answer says when a percentile or a count of values is not exact', async () => {
    await send(
      'many',
      sequence(12_000, 1).map((n) => logRecord('', { n })),
    );
    const { rows, approximate } = await lanner.api('stats', {
      q: 'service:many',
      measure: ['p99.9(n)', 'distinct(n)', 'sum(n)'],
    });
    expect(approximate).toEqual({ 'p99.9(n)': 0.005, 'distinct(n)': 0.025 });
    expect(rows[0].values).toEqual({
      'p99.9(n)': 12_000,
      'distinct(n)': expect.closeTo(12_000, -2.6),
      'sum(n)': 72_006_000,
    });
  });

  test('more groups than fit in memory are still ranked exactly, with their steps', SLOW, async () => {
    const users = MAX_GROUPS + 10_000;
    for (const part of sequence(13))
      await send(
        'crowd',
        sequence(users / 13, (part * users) / 13).map((user) => logRecord('', { user }, at(part))),
      );
    await send(
      'crowd',
      [7, 7, users - 1].map((user) => logRecord('', { user }, at(70))),
    );
    const { rows, otherRows } = await lanner.api('stats', {
      q: 'service:crowd',
      by: 'user',
      limit: 2,
      step: '1m',
    });
    expect([otherRows, ...rows.map(({ by, points }) => [by.user, ...points['count()']])]).toEqual([
      users - 2,
      [7, 1, 2],
      [users - 1, 1, 1],
    ]);
    expect(await refusalOf('count', { q: 'service:crowd', by: 'user' })).toMatch(/^422 "user" has too many/);
  });

  test.each([
    [{ measure: 'p400(n)' }, /^400 "measure" must be count\(\), .* but is "p400\(n\)"/],
    [{ measure: 'avg()' }, /^400 "measure" must be/],
    [{ measure: 'share("open)' }, /^400 "measure" has a query that is not valid. This quote/],
    [{ extract: '<a><b>' }, /^400 "extract" must be a template/],
    [{ step: '0s' }, /^400 "step" must be a duration/],
    [{ step: '1s', since: '2020-01-01' }, /^400 "step" gives \d+ steps, and the limit is/],
    [{ regex: 'a(' }, /^400 "regex" is not a valid regular expression: missing closing/],
    [{ regex: 'a(?=b)' }, /Look-arounds/],
    [{ regex: '[a-z]{1000}'.repeat(6) }, /^400 "regex" is too large/],
  ])('%j is refused with its cause', async (parameters, message) => {
    expect(await refusalOf('stats', parameters)).toMatch(message);
  });

  test('odd names and formulas stay text, in JSON and in CSV', async () => {
    await send('odd', [logRecord('', JSON.parse('{"__proto__": "=1+1", "a b": 5}'))]);
    const question = { q: 'service:odd', by: '__proto__', measure: 'sum("a b")' };
    expect(await tableOf(question)).toEqual([['=1+1', 5]]);
    expect(await (await lanner.get('stats', { ...question, format: 'csv' })).text()).toBe(
      '"__proto__","sum(""a b"")"\r\n"\'=1+1",5\r\n',
    );
  });

  test('the terminal shows units, and says what it leaves out', async () => {
    const args = [
      'stats',
      q,
      '--measure',
      'p95(duration_ms)',
      '--measure',
      'share(status:>=500)',
      '--by',
      'route',
      '--limit',
      '2',
    ];
    expect((await run(args)).output.split('\n').sort()).toEqual([
      '',
      '/r0                  2 ms                   0%',
      '/report               9 s                 100%',
      '12 more rows left out; --limit shows more.',
      'route    p95(duration_ms)  share(status:>=500)',
    ]);
    expect((await run(['stats', q, '--step', '2m', '--format', 'csv'])).output).toBe(
      '"time","count()"\r\n"2024-05-01T12:00:00.000000000Z",36\r\n"2024-05-01T12:02:00.000000000Z",2\r\n',
    );
  });
});

test('a regular expression narrows every route that takes a query, in linear time', async () => {
  const { tail: after } = await lanner.api('logs');
  await send(
    'rx',
    [`${'a'.repeat(50_000)}!`, '\x1b[31mGET\x1b[0m /été', 'get /b', { user: 7 }, 'end'].map((body) =>
      logRecord(body),
    ),
  );
  await lanner.sendSpans({ rx: [span(1, 1, { name: 'GET /a' }), span(2, 1, { name: 'POST /a' })] });
  const search = (regex) => ({ q: 'service:rx', regex });
  const totals = ['^(a+)+$', '^GET /\\pL{3}$', '(?i)^get', '"user":7'].map(
    async (regex) => (await lanner.api('count', search(regex))).total,
  );
  expect(await Promise.all(totals)).toEqual([0, 1, 2, 1]);
  expect((await lanner.api('traces', search('^PO'))).traces).toMatchObject([{ name: 'POST /a' }]);
  const tail = await TailClient.open(lanner, { ...search('^(get|end)'), after });
  await tail.sees('end');
  tail.close();
  expect(tail.bodies).toEqual(['get /b', 'end']);
  expect((await run(['delete', 'service:rx', '--regex', '^get', '--yes'])).status).toBe(0);
  expect(await lanner.count('service:rx')).toBe(4);
});

test('a histogram fits its matches, and later counts can cover the very same records', async () => {
  await send('brief', [logRecord('a', {}, at(10)), logRecord('b', {}, at(50))]);
  const { stepMs, asOf } = await lanner.api('histogram', { q: 'service:brief', asOf: 'now' });
  await send('brief', [logRecord('c', {}, at(20))]);
  expect([
    stepMs,
    (await lanner.api('count', { q: 'service:brief', asOf })).total,
    await lanner.count('service:brief'),
  ]).toEqual([1000, 2, 3]);
});

describe('corrections', () => {
  const offersFor = async (typed) =>
    (await lanner.api('corrections', { q: typed, since: timeAt(0), until: timeAt(200) })).corrections.map(
      (each) => `${each.q}${each.regex && ` /${each.regex}/`} = ${each.count}`,
    );
  test.each([
    ['status=502', ['status:502 = 1']],
    ['status >= 500', ['status:>=500 = 1']],
    ["route='/report' status!=200", ['route:/report -status:200 = 1']],
    ['level: error', ['level:error = 2']],
    ['service:aip', ['service:api = 38']],
    ['service=apo staus:502', ['service:api status:502 = 1']],
    ['route:report', ['route:/report = 1', 'route:*report* = 1']],
    ['service:api error.*timeout', ['service:api /(?i)error.*timeout/ = 1']],
    ['Timeout', ['*Timeout* = 1']],
    ['status=404', []],
    ['status:503', []],
    ['"status=502"', []],
    ['nothing.*here', []],
  ])('%s', async (typed, offers) => {
    expect(await offersFor(typed)).toEqual(offers);
  });

  test('the terminal offers them too', async () => {
    expect(await run(['query', 'status=502'])).toEqual({
      status: 0,
      output: "No records match.\n  Search by field:  'status:502'  (1 record)\n",
    });
  });
});

describe('compare', () => {
  /** From the second minute on, orders of one region fail when they meet a new release. */
  beforeAll(() => {
    const order = (n) => {
      const [region, isLate] = [['eu', 'us', 'asia'][n % 3], n >= 600];
      const isFailed = isLate && region === 'eu' && n % 5 > 0;
      const attributes = {
        order_id: n,
        request: `r-${n}`,
        region,
        plan: ['free', 'paid'][n % 2],
        wait_ms: (isFailed ? 900 : 10) + (n % 41),
      };
      return logRecord(
        isFailed ? `order ${n} failed` : `order ${n} placed`,
        attributes,
        at(1000 + n / 10, isFailed && FAILED),
      );
    };
    return send('orders', [
      ...sequence(1200).map(order),
      logRecord('certificate expires soon', {}, at(1100)),
    ]);
  });
  const range = { since: timeAt(1060), until: timeAt(1120) };

  test('the planted cause comes first, and ids and the condition itself not at all', async () => {
    const { fields, numbers, patterns } = await lanner.api('compare', { q: 'level:error', ...range });
    expect(fields[0]).toEqual({ name: 'region', value: 'eu', share: 1, baselineShare: 40 / 441 });
    expect([...new Set(fields.map(({ name }) => name))].sort()).toEqual(['region']);
    expect(numbers).toEqual([
      { name: 'wait_ms', median: expect.closeTo(920, -1), baselineMedian: expect.closeTo(30, -1) },
    ]);
    expect(await lanner.count(patterns[0].query)).toBe(160);
    const slow = await lanner.api('compare', { q: 'wait_ms:>500', ...range });
    expect(slow.fields.slice(0, 2).map(({ value }) => value)).toEqual(['eu', 'error']);
  });

  test('against the period before, a message is listed that is new and occurs once', async () => {
    const { patterns, total, baselineTotal } = await lanner.api('compare', range);
    const baseline = { baselineSince: timeAt(1000), baselineUntil: timeAt(1060) };
    expect((await lanner.api('compare', { ...range, ...baseline })).patterns).toEqual(patterns);
    expect([total, baselineTotal, patterns.map(({ parts }) => parts.join('*'))]).toEqual([
      601,
      600,
      ['order * failed', 'order * placed', 'certificate expires soon'],
    ]);
    const { output } = await run(['diff', '--since', range.since, '--until', range.until]);
    expect(output).toMatch(
      /^A +600 records +2024-05-01 12:16:40 to 2024-05-01 12:17:40\nB +601 .*New in B\n +0 +→ +160 +error +order <\*> failed\n +0 +→ +1 +info +certificate/s,
    );
  });

  test('two halves of the same records differ in nothing, and no baseline is an error', async () => {
    const halves = { q: 'service:orders plan:free', baselineQ: 'service:orders plan:paid' };
    expect(await lanner.api('compare', halves)).toMatchObject({ fields: [], patterns: [], numbers: [] });
    expect(await refusalOf('compare', {})).toMatch(/^400 There is nothing to compare with/);
  });
});

test('boards are kept by name, and a write that is behind is refused', async () => {
  const post = async (board) => {
    const response = await lanner.get(
      'boards',
      {},
      { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(board) },
    );
    const answer = await response.json();
    return answer.version ?? `${response.status} ${answer.error.message}`;
  };
  const name = "a\0'; é";
  const panels = [{ title: 't', page: 'charts', address: '?by=service' }];
  expect(await post({ name, version: 0 })).toBe(1);
  expect(
    (await Promise.all([post({ name, version: 1, panels }), post({ name, version: 1, panels })])).sort(),
  ).toEqual([2, expect.stringMatching(/^409 Someone else/)]);
  expect(await post({ name, version: 0 })).toBe('409 A board has this name already.');
  expect(await post({ name: 'b', panels: [{ ...panels[0], page: 'javascript:' }] })).toMatch(
    /^400 panels.0.page/,
  );
  expect(await lanner.api('boards')).toEqual({
    boards: [
      { name, version: 2, q: '', since: '', until: '', panels: [{ ...panels[0], width: 6, height: 5 }] },
    ],
  });
});
