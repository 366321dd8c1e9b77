import { expect, test } from 'vitest';
import { Logger } from '../dist/index.js';
import { startCollector } from './fixtures/collector.js';
import { startLogging } from './fixtures/program.js';

const testLogger = () => new Logger('app', { mode: 'ut', format: 'none' });

test('a bar shows each state, and ends once at its total', () => {
  const log = testLogger();
  const bar = log.progress(100, { description: "Running 'Self-Destruction'" });
  bar.set(80);
  bar.set(Number.NaN);
  bar.inc(20);
  bar.inc();
  bar.done();
  expect(log.utLines).toEqual([
    "Running 'Self-Destruction': 0.0% [>        ]",
    "Running 'Self-Destruction': 80.0% [=======> ]",
    "Running 'Self-Destruction': 100.0% [=========]",
  ]);
});

test('a bar has a style, a width and a start, runs backwards in intervals, and can fail', () => {
  const log = testLogger();
  const bar = log.progress(1100, { start: 100, value: 1100, every: 500, style: '#', width: 5 });
  for (let value = 1100; value >= 100; value--) bar.set(value);
  bar.fail('no fuel');
  expect(log.utLines).toEqual(['100.0% [####]', '50.0% [##  ]', '0.0% [    ]', '0.0% [    ] no fuel']);
});

test('an observed value calls its hooks around each change and keeps a bounded history', () => {
  const log = testLogger();
  const calls = [];
  const hook = (name) => (value) => calls.push(`${name} ${value}`);
  const observed = log.observe('n', 0, { before: hook('pre'), after: hook('post'), historySize: 3 });
  for (let index = 0; index < 3; index++) observed.set(index);
  expect(calls).toEqual(['pre 0', 'post 1', 'pre 1', 'post 2']);
  expect([observed.history, log.utLines]).toEqual([
    [0, 1, 2],
    ['n = 0', 'n = 1', 'n = 2'],
  ]);
  for (let index = 0; index < 20; index++) observed.value++;
  expect(observed.history).toEqual([20, 21, 22]);
});

test('a hook that throws is logged, and the value still changes', () => {
  const log = testLogger();
  const observed = log.observe('n', 0, { before: () => JSON.parse('{') });
  observed.set(1);
  expect([observed.value, log.utLines[1]]).toEqual([1, expect.stringContaining('hook')]);
});

test('a set prints its values on one line', () => {
  const log = testLogger();
  const set = log.observeSet({ x: 0, y: 0 });
  for (let index = 0; index <= 10; index++) {
    set.variables.x.set(index);
    set.variables.y.set(index * 2);
    set.print();
  }
  expect([log.utLines.length, log.utLines.at(-1)]).toEqual([11, '10, 20']);
});

test.each([
  ['the end of the script', ''],
  ['process.exit', 'process.exit(3)'],
  ['SIGTERM', "process.kill(process.pid, 'SIGTERM'); await told()"],
  ['shutdown', 'await log.shutdown()'],
])('updates are rate-limited, and the last ones arrive at %s', async (_, ending) => {
  const collector = await startCollector();
  const code = `const [bar, loss, set] = [log.progress(40_000, { description: 'train' }), log.observe('loss', 0), log.observeSet({ x: 0 })];
    const startMs = performance.now();
    for (let i = 1; i <= 20_000; i++) { bar.inc(); loss.set(i + 0.5); set.set({ x: i }); }
    report(performance.now() - startMs); ${ending}`;
  const { reports } = await startLogging(collector, code).ended;
  const having = (key) => collector.records.map(({ attributes }) => attributes).filter((each) => key in each);
  expect(having('loss').at(-1)).toEqual({ loss: 20_000.5, 'lanner.kind': 'value' });
  expect(having('x').at(-1)).toEqual({ x: 20_000n, 'lanner.kind': 'values' });
  expect(having('checkpoint.name').at(-1)).toMatchObject({
    'checkpoint.name': 'train',
    'checkpoint.status': 'IN_PROGRESS',
    'checkpoint.progress': 50n,
  });
  expect(collector.records.length).toBeLessThanOrEqual(3 * (reports[0] / 250 + 4));
});

test('a value that was held back is sent by a timer, and a finished bar is DONE', async () => {
  const collector = await startCollector();
  startLogging(collector, `log.observe('n', 1).set(2); log.progress(2).set(2); await told();`);
  await expect.poll(collector.bodies).toContain('n = 2');
  await expect.poll(collector.bodies).toContain('checkpoint progress DONE');
});
