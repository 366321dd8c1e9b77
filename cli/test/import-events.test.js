// One event is one record, however many lines it has.
import { describe, expect, test } from 'vitest';
import { T, WRAPPERS, wrap } from './import-samples.js';
import { read } from './read.js';

const PYTHON = [
  'Traceback (most recent call last):',
  '  File "a.py", line 1, in f',
  '    g()',
  'KeyError: 1',
  '',
  'During handling of the above exception, another exception occurred:',
  '',
  'Traceback (most recent call last):',
  '  File "a.py", line 3, in f',
  'shop.Cart.DoesNotExist',
];

/** What a program prints as it dies. */
const CRASHES = {
  Python: PYTHON,
  "Python's thread": ['Exception in thread Thread-1:', ...PYTHON.slice(0, 4)],
  Go: [
    'panic: two',
    'lines [recovered]',
    '[signal SIGSEGV: segmentation violation]',
    '',
    'goroutine 1 [running]:',
    'main.(*Q).pop(0x0, {0x1, 0x2})',
    '\t/a/q.go:5 +0x1d',
    'created by main.main in goroutine 1',
    '\t/a/main.go:9 +0x6a',
    'exit status 2',
  ],
  'Go, without its indentation': [
    'SIGQUIT: quit',
    'PC=0x46b641 m=0',
    'goroutine 0 [idle]:',
    'runtime.futex()',
    '/go/sys.s:519 +0x21',
  ],
  Java: [
    'Exception in thread "main" shop.Boom: two',
    'lines',
    '\tat shop.A.main(A.java:1) ~[app.jar:1]',
    '\tSuppressed: java.lang.Error: s',
    'Caused by: shop.Why',
    '\t... 3 more',
  ],
  '.NET': [
    'Unhandled exception. Shop.Boom: no',
    ' ---> System.TimeoutException: slow',
    '   at Shop.A.Main() in /a/A.cs:line 3',
    '   --- End of inner exception stack trace ---',
    '--- End of stack trace from previous location ---',
    '   at Shop.A.<Main>()',
  ],
  Ruby: [
    "a.rb:5:in 'Object#f': no (Shop::Boom)",
    "\tfrom a.rb:7:in '<main>'",
    "a.rb:3:in `g': why (IOError)",
    "\tfrom a.rb:7:in `<main>'",
  ],
  PHP: [
    'PHP Fatal error:  Uncaught Boom: no in /a.php:4',
    'Stack trace:',
    '#0 /a.php(4): h()',
    '#1 {main}',
    '  thrown in /a.php on line 4',
  ],
  Rust: [
    "thread 'main' (7) panicked at src/main.rs:2:5:",
    'no luck',
    'stack backtrace:',
    '   0: shop::main',
    '             at ./src/main.rs:2:5',
  ],
  'Rust without a stack': ["thread 'main' panicked at src/main.rs:2:5:", 'no luck'],
  Node: [
    '/a/a.js:1',
    'throw new Boom()',
    '^',
    '',
    'Boom: no',
    '    at f (/a/a.js:1:7) {',
    "  code: 'X'",
    '}',
    '',
    'Node.js v20.19.0',
  ],
  'Node, printed': ['Boom: two', 'lines', '    at f (/a/a.js:1:7)'],
};

const AROUND = [
  ['nothing', (line) => line],
  ['a short stamp', (line) => `${T}Z ${line}`],
  ...Object.entries(WRAPPERS),
];

describe.each(Object.entries(CRASHES))("%s's crash is one record, and an error", (_, lines) => {
  const crash = { level: 'error', body: lines.filter(Boolean).join('\n') };
  test.each([
    ['plain output', 'hello', 'hello'],
    ['lines with a time', `${T}Z INFO hello`, 'hello'],
    ['JSON', '{"level":"info","msg":"hello"}', 'hello'],
  ])('among %s', async (_, other, body) => {
    for (const [name, wrapper] of AROUND)
      expect(await read(wrap([other, ...lines, other].join('\n'), [wrapper])), name).toMatchObject([
        { body },
        crash,
        { body },
      ]);
  });
});

test.each([
  ['a statement', `${T}Z DEBUG query`, ['SELECT *', 'FROM carts', 'WHERE id = 3']],
  ['a statement, after a level alone', 'DEBUG: query', ['SELECT *', 'FROM carts']],
  [
    "zap's frames",
    `${T}Z\tERROR\tquery`,
    ['main.main', '\t/a/main.go:5', 'runtime.main', '\t/go/proc.go:250'],
  ],
  ["Python's chain", `${T}Z ERROR query`, [...PYTHON.filter(Boolean), '[SQL: SELECT 1]']],
  ["Java's exception of any name", `${T}Z INFO query`, ['shop.Boom', '\tat shop.A.main(A.java:1)']],
  ["Laravel's stack", '[2024-01-02 03:04:05] local.ERROR: query', ['[stacktrace]', '#0 {main}', '"}']],
])('%s belongs to the event before', async (_, head, lines) => {
  for (const [name, wrapper] of AROUND.filter(([name]) => name !== 'a short stamp'))
    expect(await read(wrap([head, ...lines, head].join('\n'), [wrapper])), name).toMatchObject([
      { body: ['query', ...lines].join('\n') },
      { body: 'query' },
    ]);
});

test("a request in Rails's development log is one record, with the level of its outcome", async () => {
  const lines = [
    'Started GET "/a" for ::1 at 2024-01-02 03:04:05 +0000',
    'Processing by A#show as HTML',
    'Completed 500 Internal Server Error in 3ms',
  ];
  expect(await read(lines.join('\n'))).toEqual([
    { time: T, level: 'error', body: lines.join('\n'), method: 'GET', path: '/a', client: '::1' },
  ]);
});

test.each([
  ['one level among plain output', ['Error: no config', 'using the defaults', 'done']],
  ['a few among much', ['a', 'b', 'c', 'd', 'WARN: low', 'e', 'WARN: low', 'f']],
  ['two errors', ['Error: one', 'Error: two']],
  ['text after JSON', ['{"level":"info","msg":"a"}', 'b', '{"time":1704164645,"msg":"c"}', 'd']],
  ['text after a request', ['::1 - - [02/Jan/2024:03:04:05 +0000] "GET /" 200 1', 'b']],
  ['a date above hundreds of lines', [`${T}Z build`, ...Array(500).fill('compiling')]],
  ['lines that a wrapper dates apart', [`${T}.000000000Z ${T}Z INFO a`, '2024-01-02T03:04:09.000000000Z b']],
  [
    "the kernel's indented messages",
    ['Jan  2 03:04:05 web kernel: map:', 'Jan  2 03:04:05 web kernel:  a', 'Jan  2 03:04:05 web kernel:  b'],
  ],
])('%s: each line is a record', async (_, lines) => {
  expect(await read(`${lines.join('\n')}\n`)).toHaveLength(lines.length);
});

test("containers' lines that are mixed go to their own records, which keep their order", async () => {
  const lines = [
    'a-1  | Traceback (most recent call last):',
    'b-1  | up',
    'a-1  |   File "a.py", line 1, in f',
    'b-1  | on',
    'a-1  | Gone',
  ];
  expect(await read(lines.join('\n'))).toMatchObject([
    { service: 'a', body: expect.stringMatching(/^Traceback.*\n.*\nGone$/) },
    { service: 'b', body: 'up' },
    { service: 'b', body: 'on' },
  ]);
});

test("an export's lines of one stack keep each one's id", async () => {
  const events = PYTHON.slice(0, 4).map((message, eventId) => ({
    timestamp: 1704164645000,
    message,
    eventId,
    ingestionTime: 1,
  }));
  expect(await read(JSON.stringify({ events }))).toEqual([
    { time: T, level: 'error', body: PYTHON.slice(0, 4).join('\n'), eventId: [0, 1, 2, 3], ingestionTime: 1 },
  ]);
});

test('a slow query of a server that gives each second once is dated by its own timestamp', async () => {
  const query = (seconds, sql) =>
    `# User@Host: app[app] @ db []\n# Query_time: 1.5  Rows_sent: 1\nSET timestamp=${seconds};\n${sql}\n`;
  expect(
    await read(
      `# Time: 240102  4:04:05\n${query(1704164645, 'SELECT\n1;')}${query(1704164646, 'SELECT 2;')}`,
    ),
  ).toMatchObject([
    { time: T, body: expect.stringMatching(/^SELECT\n1;\n# User/), user: 'app', host: 'db', Query_time: 1.5 },
    { time: '2024-01-02T03:04:06', body: expect.stringMatching(/^SELECT 2;/) },
  ]);
});
