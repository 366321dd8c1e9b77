// `lanner run`, as a process beside a real Lanner.
import { expect, test } from 'vitest';
import { hasTools } from '../../hal-bridge/test/scope.js';
import { COMMAND, lannerUnderTest, until } from '../support/lanner.js';
import { atTerminal } from '../support/terminal.js';

const { lanner, sandbox } = lannerUnderTest();

const start = (args) => sandbox.lanner(args, { env: { LANNER_DATA: lanner.data, TZ: 'UTC' } });

const node = (service, script) => ['run', '--service', service, '--', process.execPath, '-e', script];

test('run passes both streams, the input and the exit status through, and captures as it goes', async () => {
  const program = start(
    node(
      'job',
      `console.log('\\x1b[32mWARN:\\x1b[0m first');
    process.stdin.on('data', (text) => { console.error(new Error(text)); process.stdout.write('no end'); process.exitCode = 7; })`,
    ),
  );
  let stdout = '';
  program.child.stdout.on('data', (text) => (stdout += text));
  await expect.poll(() => lanner.bodiesOf('job')).toEqual(['first']);
  program.child.stdin.end('boom');
  expect(await program.exited).toBe(7);
  expect(stdout).toBe('\x1b[32mWARN:\x1b[0m first\nno end');
  await lanner.stored();
  expect(await lanner.records('service:job log.iostream:stderr')).toMatchObject([
    { level: 'error', body: expect.stringMatching(/^Error: boom\n +at /) },
  ]);
  expect(await lanner.records('service:job log.iostream:stdout')).toMatchObject([
    { level: 'warn' },
    { body: 'no end' },
  ]);
});

test.each([
  ['SIGTERM', 'process.on("SIGTERM", () => { console.log("bye"); process.exit(3); })', 3],
  ['SIGINT', '', 'SIGINT'],
  ['SIGHUP', '', 'SIGHUP'],
])('run passes %s on, and ends as the program does', async (signal, handler, end) => {
  const program = start(node(signal, `${handler}; console.log('up'); setInterval(() => {}, 1000)`));
  await until(() => program.output);
  expect(await program.stop(signal)).toBe(end);
  await expect.poll(() => lanner.bodiesOf(signal)).toEqual(handler ? ['up', 'bye'] : ['up']);
});

test('run says when there is no such program, and a closed pipe ends the program as it would alone', async () => {
  expect(await start(['run', 'no-such-program', '--help']).finished()).toEqual({
    status: 127,
    output: expect.stringContaining('there is no such program'),
  });
  const piped = sandbox.run('sh', [
    '-c',
    '"$0" "$1" run --url "$2" -- seq 100000000 | head -1',
    process.execPath,
    COMMAND,
    lanner.url,
  ]);
  expect(await piped.finished()).toEqual({ status: 0, output: expect.stringMatching(/^1\n(?:seq: .*\n)?$/) });
});

test.skipIf(!hasTools('script'))('at a terminal, Ctrl-C reaches a program once', async () => {
  const running = atTerminal(
    sandbox,
    lanner,
    `exec "$NODE" "$COMMAND" run -- "$NODE" -e 'let n = 0; process.on("SIGINT", () => console.log("got", ++n)); process.stdin.on("data", () => process.exit(n)); console.log("up")'`,
  );
  await until(() => running.output.includes('up'));
  running.child.stdin.write('\x03');
  await until(() => lanner.count('service:node got'));
  running.child.stdin.write('\r');
  expect(await running.exited).toBe(1);
});
