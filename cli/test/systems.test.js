// The branches for macOS and Windows, as far as any system can run them. test/cli/portable.test.js runs them for real.
import { once } from 'node:events';
import { chmodSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { Sandbox, until } from '../../test/support/lanner.js';
import { isServing } from '../src/embedded/postgres-pid-file.ts';
import { macos } from '../src/system/unix.ts';
import { windows } from '../src/system/windows.ts';
import { commandFor } from '../src/system/windows-command.ts';

vi.mock('../src/system/current.ts', async () => ({ system: (await import('../src/system/unix.ts')).macos }));

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

/** A process that does nothing, under the name of another program. */
async function sleeper(name) {
  const path = join(sandbox.folder(), name);
  symlinkSync('/bin/sleep', path);
  const program = sandbox.run(path, ['600']);
  await once(program.child, 'spawn');
  return program;
}

test('without /proc, ps says what a process is and when it started, until it has ended', async () => {
  const before = Date.now();
  const program = await sleeper('my server');
  const { pid } = program.child;
  const facts = macos.inspect(pid);
  expect([facts.name, Math.abs(facts.startedMs - before) < 60_000]).toEqual(['my server', true]);
  expect(macos.inspect(pid)).toEqual(facts);
  await program.stop();
  expect(macos.inspect(pid)).toBeUndefined();
});

test.each([
  ['postgres', 0, true],
  ['postgres', -3600, false],
  ['Safari', 0, false],
])(
  'without /proc, a %s that started %i s before postmaster.pid says is its server: %s',
  async (name, seconds, expected) => {
    const { pid } = (await sleeper(name)).child;
    const pidFile = join(sandbox.folder(), 'postmaster.pid');
    writeFileSync(pidFile, `${pid}\n/data\n${macos.inspect(pid).startedMs / 1000 + seconds}\n`);
    expect(isServing(pidFile)).toBe(expected);
  },
);

function windowsPath(...names) {
  const folder = sandbox.folder('Program Files ');
  for (const name of names) writeFileSync(join(folder, name), '');
  return [folder, { Path: `/nowhere;"${folder}"`, PATHEXT: '.COM;.EXE;.BAT;.CMD;.JS', ComSpec: 'cmd' }];
}

test('on Windows, npm is npm.cmd, and its arguments stay text', () => {
  const [folder, env] = windowsPath('npm', 'npm.js', 'npm.cmd');
  const given = ['test', '--', 'a b', '', '%PATH%', 'x"&calc', 'a=b', 'C:\\a b\\', 'a\\"b'];
  expect(commandFor('npm', given, env)).toEqual({
    program: 'cmd',
    args: ['/d', '/v:off', '/s', '/c', '"%_LANNER_COMMAND_LINE%"'],
    env: {
      ...env,
      _LANNER_COMMAND_LINE: String.raw`"${join(folder, 'npm.cmd')}" test -- "a b" "" "%PATH%" "x""&calc" "a=b" "C:\a b\\" "a\\""b"`,
    },
    isVerbatim: true,
  });
  expect(() => commandFor('npm.cmd', ['a\nb'], env)).toThrow('line break');
});

test('on Windows, an .exe runs without a shell, and a name that is not found is left to fail', () => {
  const [folder, env] = windowsPath('node.cmd', 'node.exe');
  expect(commandFor('node', ['a&b'], env)).toEqual({
    program: join(folder, 'node.exe'),
    args: ['a&b'],
    env,
    isVerbatim: false,
  });
  expect(commandFor('none.cmd', [], env)).toMatchObject({ program: 'none.cmd', isVerbatim: false });
});

test('on Windows, a stop is asked for by a file, each time anew, and an old file asks nothing', async () => {
  const folder = sandbox.folder();
  const listener = vi.fn();
  windows.askToStop(process.pid, folder);
  windows.onAskedToStop(folder, listener);
  for (const times of [1, 2]) {
    expect(listener).toHaveBeenCalledTimes(times - 1);
    windows.askToStop(process.pid, folder);
    await until(() => listener.mock.calls.length === times);
  }
});

test('on Windows, pg_ctl starts and stops Postgres, which is followed by the id that it writes down', async () => {
  const folder = sandbox.folder();
  const [cwd, control, logFile] = ['data', 'pg_ctl', 'server.log'].map((name) => join(folder, name));
  mkdirSync(cwd);
  const script = `#!/bin/sh
    echo "$@" >> '${folder}/calls'
    [ "$1" = kill ] && { kill "$3"; exit; }
    [ -e refuse ] && echo 'pg_ctl: could not start server' >&2 && exit 1
    echo $SERVER > pid`;
  writeFileSync(control, script);
  chmodSync(control, 0o755);
  const { pid } = (await sleeper('postgres')).child;
  writeFileSync(join(cwd, 'pid'), '1');
  const readPid = () => Number(readFileSync(join(cwd, 'pid'), 'utf8')) || undefined;
  const command = {
    cwd,
    logFile,
    env: { SERVER: String(pid) },
    postgres: { control, settings: ['--a=1', '--b='], readPid },
  };
  const server = await windows.startServer(command);
  await until(() => server.pid === pid);
  windows.interruptServer(pid, control);
  await server.ended;
  expect(readFileSync(join(folder, 'calls'), 'utf8')).toBe(
    `start --wait --silent -D . -l ../server.log -o --a=1 --b= -t 86400\nkill INT ${pid}\n`,
  );

  writeFileSync(join(cwd, 'refuse'), '');
  const refused = await windows.startServer(command);
  expect([await refused.ended, refused.pid]).toEqual(['status 1', undefined]);
  expect(readFileSync(logFile, 'utf8')).toBe('pg_ctl: could not start server\n');
});
