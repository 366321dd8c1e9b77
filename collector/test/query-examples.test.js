// Runs the examples of docs/reference/queries.md, as the page has them.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { logRecord, logsRequest } from '../../test/support/otlp.js';
import { prepare, search } from './pipeline.js';

const page = readFileSync(new URL('../../docs/reference/queries.md', import.meta.url), 'utf8');
const section = (title) => page.split(`\n## ${title}\n`)[1].split('\n## ')[0];
const codeIn = (text) => Array.from(text.matchAll(/`(.+?)`/g), ([, code]) => code);

/** The rows of a section's first table, each as the code in its cells. */
function rowsOf(title) {
  const [rows] = /(?:^\| `.*\n)+/m.exec(section(title));
  return Array.from(rows.matchAll(/^\| (.*) \|$/gm), ([, row]) => row.split(' | ').map(codeIn));
}

function matches(q, { service = 'shop', body = 'text', severityNumber, ...attributes }) {
  const request = logsRequest(service, [logRecord(body, attributes, { severityNumber })]);
  return search(prepare(request).messages, q).length === 1;
}

test.each(rowsOf('Text').map((cells) => cells.flat()))(
  '%s finds %s but not %s, which %s finds',
  (q, found, missed, wider) => {
    expect([matches(q, { body: found }), matches(q, { body: missed })]).toEqual([true, false]);
    expect(matches(wider, { body: missed })).toBe(true);
  },
);

/** For each query, a record that it finds and the nearest that it does not. */
const CASES = {
  'service:shop': [{ service: 'Shop' }, { service: 'shop-2' }],
  'route:/api/*': [{ route: '/api/users' }, { route: '/v2/api/users' }],
  'user:"Ann Lee"': [{ user: 'Ann Lee' }, { user: 'Ann Lee Jr' }],
  '"my key":1': [{ 'my key': 1 }, { key: 1 }],
  'body:"user "*" logged in"': [{ body: 'user 7 logged in' }, { body: 'user 7 logged in again' }],
  'order.id:7': [{ order: { id: 7 } }, { id: 7 }],
  'tags:red': [{ tags: ['blue', 'red'] }, { tags: ['dark red'] }],
  'user_id:*': [{ user_id: '' }, { user: 1 }],
  'status:>=500': [{ status: '500' }, { status: 499 }],
  'status:<400': [{ status: 399 }, { status: 400 }],
  'duration_ms:[10 TO 20]': [{ duration_ms: 20 }, { duration_ms: 20.5 }],
  'level:error': [{ severityNumber: 17 }, { severityNumber: 21 }],
  'level:>=warn': [{ severityNumber: 13 }, { severityNumber: 12 }],
  'level:[debug TO warn]': [{ severityNumber: 16 }, { severityNumber: 17 }],
  'status:(500 OR 503)': [{ status: 503 }, { status: 502 }],
  'status:(>=400 AND <500)': [{ status: 404 }, { status: 500 }],
  'a b': [{ body: 'b a' }, { body: 'a' }],
  'a AND b': [{ body: 'b a' }, { body: 'a and' }],
  'a OR b': [{ body: 'b' }, { body: 'or' }],
  '-a': [{ body: 'b' }, { body: 'a' }],
  'NOT a': [{ body: 'b' }, { body: 'not a' }],
  '(a OR b) c': [{ body: 'a c' }, { body: 'a b' }],
};

test.each([...rowsOf('Fields'), ...rowsOf('Combining')].flatMap(([queries]) => queries))(
  '%s finds what the page says',
  (q) => {
    expect(CASES[q].map((record) => matches(q, record))).toEqual([true, false]);
  },
);

test('the opening example needs each of its parts', () => {
  const [, q] = /```\n(.*)\n```/.exec(page);
  const record = { body: 'timeout', service: 'payments', severityNumber: 13, route: '/', duration_ms: 501 };
  const changes = [
    { body: 'ok' },
    { service: 'shop' },
    { severityNumber: 9 },
    { route: '/healthz' },
    { duration_ms: 500 },
  ];
  expect(matches(q, record)).toBe(true);
  expect(changes.filter((change) => matches(q, { ...record, ...change }))).toEqual([]);
});

test.each(codeIn(section('Pasted text').split('Put it in quotes')[0]))('pasted, %s finds itself', (text) => {
  expect([matches(text, { body: `at ${text} here` }), matches(text, {})]).toEqual([true, false]);
});
