import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../test/support/arbitrary-otlp.js';
import { buildTree, conversationOf, failureOf, meaningOf, rowsOf } from '../src/traces/index.ts';

const timeAt = (ms) => `${new Date(ms).toISOString().slice(0, -1)}000000Z`;

/** A span as the API gives it. */
const span = (id, parent, at = 0, ms = 1, others = {}) => ({
  id: `${id}@${at}`,
  spanId: id,
  parentSpanId: parent,
  name: id,
  service: 'a',
  time: timeAt(at),
  endTime: timeAt(at + ms),
  durationMs: Math.max(0, ms),
  attributes: {},
  events: [],
  links: [],
  ...others,
});

const treeOf = (spans, logs = []) =>
  buildTree(
    spans.toSorted((a, b) => a.time.localeCompare(b.time)),
    logs,
  );
const ALL_OPEN = { isOpen: () => true, hasLogs: true };

const outlineOf = (spans, logs, folding = ALL_OPEN) =>
  rowsOf(treeOf(spans, logs), folding).map(({ depth, node, nodes, record }) => {
    const label = record?.body ?? (nodes ? `${nodes.length}×` : [node.span.name, ...node.warnings].join(' '));
    return ' '.repeat(depth) + label;
  });

test.each([
  [
    'a parent that never arrives',
    [span('a'), span('b', 'gone', 1), span('c', 'b', 2)],
    ['a', 'b orphan', ' c'],
  ],
  ['a span that is its own parent', [span('a', 'a'), span('b', 'a', 1)], ['a cycle', ' b']],
  [
    'two spans under each other',
    [span('c', 'b'), span('a', 'b', 1), span('b', 'a', 2)],
    ['a cycle', ' b', '  c early'],
  ],
  [
    'a root that links to its descendant',
    [span('a', '', 0, 9, { links: [{ spanId: 'b' }] }), span('b', 'a', 2)],
    ['a', ' b'],
  ],
  ['a child that starts before its parent', [span('a', '', 50), span('b', 'a', 10)], ['a', ' b early']],
  ['an end before the start', [span('a', '', 5, -1)], ['a backwards']],
  [
    'a client and a server that share an id',
    [
      span('a', '', 0, 9),
      span('a', '', 1, 5, { service: 'b', name: 'served' }),
      span('c', 'a', 2, 1, { service: 'b' }),
    ],
    ['a', 'served sharedId', ' c'],
  ],
])('%s', (_, spans, outline) => {
  expect(outlineOf(spans)).toEqual(outline);
});

test('any parents give each span one row, and a critical path that covers each root exactly once', () => {
  const shapes = fc.array(fc.tuple(fc.nat(14), fc.nat(50), fc.nat(50)), { minLength: 1, maxLength: 12 });
  const property = fc.property(shapes, (given) => {
    const tree = treeOf(given.map(([parent, at, ms], id) => span(`${id}`, `${parent}`, at, ms)));
    expect(new Set(rowsOf(tree, ALL_OPEN).map(({ key }) => key)).size).toBe(given.length);
    for (const root of tree.roots) {
      const from = tree.nodes.indexOf(root);
      const periods = tree.nodes.slice(from, from + root.descendants + 1).flatMap(({ critical }) => critical);
      for (let ms = root.startMs - 1; ms <= root.endMs; ms++)
        expect(periods.filter(([start, end]) => start <= ms && ms < end)).toHaveLength(
          Number(ms >= root.startMs && ms < root.endMs),
        );
    }
    for (const { startMs, endMs, children, selfMs } of tree.nodes) {
      const moments = Array.from({ length: endMs - startMs }, (_, ms) => startMs + ms);
      expect(selfMs).toBe(
        moments.filter((ms) => !children.some((child) => child.startMs <= ms && ms < child.endMs)).length,
      );
    }
  });
  fc.assert(property, seeded(100));
});

test('the critical path follows the child that was waited for, and no consumer', () => {
  const spans = [
    span('a', '', 0, 100),
    span('first', 'a', 5, 15),
    span('quick', 'a', 30, 20),
    span('slow', 'a', 31, 59),
    span('queued', 'a', 91, 5, { kind: 'consumer' }),
  ];
  expect(Object.fromEntries(treeOf(spans).nodes.map((node) => [node.span.name, node.critical]))).toEqual({
    a: [
      [90, 100],
      [20, 31],
      [0, 5],
    ],
    first: [[5, 20]],
    quick: [],
    slow: [[31, 90]],
    queued: [],
  });
});

test('a chain of 50,000 spans overflows no stack', () => {
  const chain = Array.from({ length: 50_000 }, (_, n) => span(`${n}`, n && `${n - 1}`, n, 100_000 - 2 * n));
  expect(rowsOf(buildTree(chain, []), ALL_OPEN).at(-1).depth).toBe(49_999);
});

test('like siblings fold into one row also when others stand between them, and log records stand in their place', () => {
  const query = (n, table) =>
    span(`${table}${n}`, 'a', 10 + n, 1, {
      name: 'q',
      attributes: { 'db.query.text': `select from ${table} where id = ${n}` },
    });
  const spans = [span('a', '', 0, 99), ...[1, 3, 5, 7].map((n) => query(n, 'x')), query(4, 'y')];
  const log = (body, at, spanId) => ({ id: body, body, time: timeAt(at), spanId, resource: {} });
  const logs = [log('before', 2, 'a'), log('stray', 5), log('after', 50, 'a')];
  logs.push({ ...logs[2], id: 'printed', resource: { 'lanner.run': 'a' } });
  const folded = { isOpen: ({ kind }) => kind === 'span', hasLogs: true };
  expect(outlineOf(spans, logs, folded)).toEqual(['a', ' before', ' 4×', ' q', ' after', 'stray']);
  expect(outlineOf(spans)).toEqual(['a', ' 4×', ...Array(4).fill('  q'), ' q']);
});

test.each([
  [
    'HTTP',
    '/a/:id 404',
    { 'http.request.method': 'GET', 'http.route': '/a/:id', 'http.response.status_code': 404 },
  ],
  ['HTTP', 'http://x/a 200', { 'http.method': 'GET', 'http.url': 'http://x/a', 'http.status_code': 200 }],
  ['Database', 'select 1', { 'db.system.name': 'mysql', 'db.query.text': 'select 1' }],
  ['Database', 'GET k', { 'db.system': 'redis', 'db.statement': 'GET k', 'http.method': 'GET' }],
  ['Messaging', 'kafka orders', { 'messaging.system': 'kafka', 'messaging.destination.name': 'orders' }],
  ['Messaging', 'rabbitmq jobs', { 'messaging.system': 'rabbitmq', 'messaging.destination': 'jobs' }],
  ['RPC', 'Get status 14', { 'rpc.system': 'grpc', 'rpc.method': 'Get', 'rpc.grpc.status_code': 14 }],
  [
    'GenAI',
    'm1 12 → 0 tokens',
    { 'gen_ai.request.model': 'm1', 'gen_ai.usage.input_tokens': 12, 'gen_ai.usage.output_tokens': 0 },
  ],
  [
    'GenAI',
    'm2 7 → 3 tokens',
    { 'gen_ai.response.model': 'm2', 'gen_ai.usage.prompt_tokens': 7, 'gen_ai.usage.completion_tokens': 3 },
  ],
])('a %s span says "%s"', (category, headline, attributes) => {
  expect(meaningOf(span('name', '', 0, 1, { attributes }))).toMatchObject({ category, headline });
});

test.each([
  [
    'JSON text',
    {
      attributes: {
        'gen_ai.input.messages': '[{"role":"user","parts":[{"type":"text","content":"hi"}]}]',
        'gen_ai.output.messages': [{ parts: [{ content: 'hello' }] }],
      },
    },
  ],
  [
    'numbered attributes',
    {
      attributes: {
        'gen_ai.completion.0.content': 'hello',
        'gen_ai.prompt.0.role': 'user',
        'gen_ai.prompt.0.content': 'hi',
      },
    },
  ],
  [
    "OpenInference's",
    {
      attributes: {
        'llm.input_messages.0.message.content': 'hi',
        'llm.output_messages.0.message.content': 'hello',
      },
    },
  ],
  [
    'content events',
    {
      events: [
        { name: 'gen_ai.content.prompt', attributes: { 'gen_ai.prompt': 'hi' } },
        { name: 'gen_ai.content.completion', attributes: { 'gen_ai.completion': 'hello' } },
      ],
    },
  ],
  [
    'log events',
    {
      logs: [
        { eventName: 'gen_ai.user.message', attributes: {}, body: { content: 'hi' } },
        { attributes: { 'event.name': 'gen_ai.choice' }, body: { index: 0, message: { content: 'hello' } } },
      ],
    },
  ],
])('messages are found as %s', (_, { logs = [], ...fields }) => {
  expect(conversationOf(span('a', '', 0, 1, fields), logs)).toEqual([
    { role: 'user', text: 'hi' },
    { role: 'assistant', text: 'hello' },
  ]);
});

test('messages that a length limit has cut are shown as they are, and a failure always has words', () => {
  const attributes = { 'gen_ai.input.messages': '[{"role":"us' };
  expect(conversationOf(span('a', '', 0, 1, { attributes }), [])).toEqual([
    { role: 'user', text: '[{"role":"us' },
  ]);
  expect(
    [
      {},
      { status: 'error' },
      { status: 'error', statusMessage: 'no' },
      { status: 'error', attributes: { 'http.status_code': 502, 'error.type': '502' } },
    ].map((fields) => failureOf(span('a', '', 0, 1, fields))),
  ).toEqual([undefined, 'error', 'no', 'HTTP status 502']);
});
