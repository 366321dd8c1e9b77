// @module-tag slow
// One Lanner's life, with nothing that only Linux has. The workflow runs this on macOS and Windows.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { signalProcess } from '../../cli/src/system/processes.ts';
import { FREE_PORTS, Instance, Sandbox, until } from '../support/lanner.js';
import { numbered, storedNumbers } from '../support/numbered.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

test('it starts, outlives its servers and a kill, runs npm, and stops in order with lanner down', async () => {
  const data = join(sandbox.folder(), 'my data & 100%PATH%');
  const up = () => Instance.of(sandbox.lanner(['up', '--data', data, ...FREE_PORTS]), data);
  const command = (args, options) =>
    sandbox.lanner(args, { env: { LANNER_DATA: data }, ...options }).finished();
  const first = await up();
  await first.send(numbered('a', [1]));
  for (const name of ['postgres', 'nats']) process.kill(first.serverPid(name), 'SIGKILL');
  await until(async () => (await first.post(numbered('a', [2]), { 'idempotency-key': 'k' })).ok);
  expect(await storedNumbers(first, 'a')).toEqual([1, 2]);
  await first.stop('SIGKILL');

  const second = await up();
  const cwd = sandbox.folder();
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ scripts: { test: 'echo tested' } }));
  expect(await command(['run', '--', 'npm', 'test'], { cwd })).toEqual({
    status: 0,
    output: expect.stringContaining('\ntested'),
  });
  await expect.poll(() => second.bodiesOf('npm')).toContain('tested');
  const echo = `"${process.execPath}" -p "JSON.stringify(process.argv.slice(1))" --`;
  writeFileSync(join(cwd, 'show.cmd'), `@${echo} %*\r\n`);
  writeFileSync(join(cwd, 'show'), `#!/bin/sh\n${echo} "$@"\n`, { mode: 0o755 });
  const args = ['a b', '', 'x"&echo y', '%PATH%', 'a^b|c', 'C:\\a b\\'];
  expect(JSON.parse((await command(['run', '--', join(cwd, 'show'), ...args])).output)).toEqual(args);
  expect(await storedNumbers(second, 'a')).toEqual([1, 2]);

  const servers = ['postgres', 'nats'].map((name) => second.serverPid(name));
  expect(await command(['down'])).toEqual({ status: 0, output: 'Lanner has stopped.\n' });
  expect([await second.program.exited, ...servers.map((pid) => signalProcess(pid, 0))]).toEqual([
    0,
    false,
    false,
  ]);
  expect(readFileSync(join(data, 'postgres/server.log'), 'utf8')).toContain('database system is shut down');
  expect(existsSync(join(data, 'instance.json'))).toBe(false);
});
