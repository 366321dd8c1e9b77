import { afterEach, expect, test, vi } from 'vitest';
import { Logger, Runner } from '../dist/index.js';

afterEach(() => {
  process.exitCode = undefined;
  vi.restoreAllMocks();
});

/** A runner whose commands note that they ran. Each is given as `[name, options, result]`. */
function runnerOf(commands, options, Type = Runner) {
  const runner = new Type('doit', { log: new Logger('doit', { mode: 'ut', format: 'prefix' }), ...options });
  const ran = [];
  for (const [name, commandOptions, result] of commands) {
    const work = async () => {
      ran.push(name);
      if (result instanceof Error) throw result;
      return result;
    };
    runner.addCmd(name, work, `run ${name}`, commandOptions);
  }
  return { runner, ran, printed: vi.spyOn(console, 'log').mockImplementation(() => {}) };
}

const TOOLBOX = [['task1'], ['task2a'], ['task2b', { prereqs: ['task2a'] }]];

test('with no command it warns, lists the commands and fails; --help only lists them', async () => {
  const { runner, printed } = runnerOf(TOOLBOX, { version: '0.1.0' });
  expect(await runner.run([])).toBe(1);
  expect(runner.log.utLines).toEqual(['WARN no command chosen, nothing to do']);
  expect(printed.mock.lastCall[1].split('\n')).toEqual([
    'doit: v0.1.0',
    'Choose one of these:',
    '  task1  : run task1',
    '  task2a : run task2a',
    '  task2b : run task2b',
  ]);
  const helped = runnerOf(TOOLBOX);
  expect([await helped.runner.run(['task1', '--help']), helped.ran]).toEqual([0, []]);
});

test('a command gets the other arguments, and all that follow --', async () => {
  const { runner } = runnerOf([]);
  class Task1 {
    register(to) {
      to.addCmd('task1', ({ log, args }) => log.info(`running Task1 args:${JSON.stringify(args)}`));
    }
  }
  expect(await runner.register([Task1]).run(['task1', 'arg1', '--', '-n', 'task1'])).toBe(0);
  expect(runner.log.utLines).toEqual([
    '==== doit: starting...',
    '     running Task1 args:["arg1","-n","task1"]',
    '     doit: rc=0',
  ]);
});

test.each([
  ['created', ['b', 'c', 'a']],
  ['entered', ['c', 'a', 'b']],
  ['alpha', ['a', 'b', 'c']],
  ['index', ['a', 'c', 'b']],
])('the sort order %s runs %j', async (sortOrder, expected) => {
  const { runner, ran } = runnerOf(
    [
      ['b', { sortIdx: 30 }],
      ['c', { sortIdx: 4 }],
      ['a', { sortIdx: -1 }],
    ],
    { sortOrder },
  );
  await runner.run(['c', 'a', 'b', 'c']);
  expect(ran).toEqual(expected);
});

test('a prerequisite runs once and first, whatever the order says', async () => {
  const { runner, ran } = runnerOf(
    [['a', { prereqs: ['z'] }], ['b', { prereqs: ['a', 'z'] }], ['z'], ['unused']],
    { sortOrder: 'alpha' },
  );
  await runner.run(['b']);
  expect(ran).toEqual(['z', 'a', 'b']);
});

test.each([
  [
    [
      ['a', { prereqs: ['b'] }],
      ['b', { prereqs: ['c'] }],
      ['c', { prereqs: ['b'] }],
    ],
    'the prerequisites form a cycle: b -> c -> b',
  ],
  [[['a', { prereqs: ['typo'] }]], 'a needs typo, which is not a command'],
])('prerequisites that cannot be met are an error, and nothing runs', async (commands, message) => {
  const { runner, ran } = runnerOf(commands);
  expect([await runner.run(['a']), ran]).toEqual([1, []]);
  expect(runner.log.utLines).toContain(`ERR  ${message}`);
});

test('return codes are summed, a failure skips only what needs it, and the status never wraps to 0', async () => {
  const commands = [
    ['a', {}, 250],
    ['b', { prereqs: ['a'] }],
    ['c', { prereqs: ['b'] }],
    ['d', {}, -4],
    ['e', {}, false],
    ['f', {}, new Error('boom')],
    ['g', {}, 'text'],
  ];
  const { runner, ran } = runnerOf(commands);
  expect(await runner.run([...'abcdefg'])).toBe(255);
  expect([runner.rc, process.exitCode, ran]).toEqual([256, 255, [...'adefg']]);
  expect(runner.log.utLines.join('\n')).toMatch(
    /b skipped: it needs a\n.*c skipped: it needs b\n.*f failed.*Error: boom/s,
  );
});

test('-n names the commands and runs none, and deleteCmd takes one out', async () => {
  const { runner, ran } = runnerOf(TOOLBOX);
  runner.getCliInfo(['-n', 'task2b', 'task1']);
  runner.deleteCmd('task1');
  expect([runner.cmds, await runner.runAll(), ran]).toEqual([['task2a', 'task2b'], 0, []]);
  expect(runner.log.utLines).toEqual(['     dry run: task2a', '     dry run: task2b']);
});

test('a subclass can refuse unknown arguments', async () => {
  class Strict extends Runner {
    handleUnknownArg = () => false;
  }
  const { runner, ran } = runnerOf(TOOLBOX, {}, Strict);
  expect([await runner.run(['task1', 'tsak2']), ran, runner.log.utLines]).toEqual([
    1,
    [],
    ['ERR  unknown argument: tsak2'],
  ]);
});

test('mistakes in setting a runner up name themselves', () => {
  expect(() => runnerOf([['a'], ['a']])).toThrow('the command a is added twice');
  expect(() => runnerOf([], { sortOrder: 'random' })).toThrow(
    'sortOrder must be one of created, entered, alpha, index',
  );
  expect(() => runnerOf([], { order: 'alpha' })).toThrow('unknown option "order"');
});
