// @module-tag slow
// Starting and stopping `lanner up`.
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { connect as connectHttp2 } from 'node:http2';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { connect } from 'nats';
import { afterEach, expect, test } from 'vitest';
import { openDatabase } from '../../collector/src/database/database.ts';
import { COMMAND, FREE_PORTS, Instance, Sandbox, until } from '../support/lanner.js';
import { numbered, sequence, storedNumbers } from '../support/numbered.js';
import { familyOf, stillRunning } from '../support/processes.js';
import { TailClient } from '../support/tail.js';
import { AS_TERMINAL, fakeBrowser } from '../support/terminal.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

test('Ctrl-C stores what was acknowledged and leaves no process; the next start has it all', async () => {
  // A temporary folder is private, like a home of mode 0700. The name is too long for a socket's path.
  const data = join(sandbox.folder(), `my "data" $HOME é ${'long '.repeat(25)}`, 'lanner');
  const first = await sandbox.up({ data, detached: true });
  const tail = await TailClient.open(first);
  for (const number of sequence(20)) await first.send(numbered('drained', [number]));
  const idleGrpc = connectHttp2(first.otlpGrpc).on('error', () => {});
  await once(idleGrpc, 'remoteSettings');
  const family = familyOf(first.program.child.pid);
  expect(family.length).toBeGreaterThan(3);

  // A terminal signals the whole group, and npm then passes the signal on once more.
  process.kill(-family[0], 'SIGINT');
  expect(await first.stop('SIGINT')).toBe(0);
  expect(stillRunning(family)).toEqual([]);
  expect(first.program.output).not.toMatch(/warning|error/);
  expect(existsSync(join(data, 'instance.json'))).toBe(false);
  await until(() => tail.ended);

  const second = await sandbox.up({ data, args: ['--roles', 'api'] });
  expect(await second.api('status')).toMatchObject({ pending: 0, storedRecords: 20 });
  expect(second.program.output).not.toMatch(/Creating|Fetching|left running/);
});

test.each([
  ['Lanner alone, which leaves its servers running', []],
  ['Lanner and both servers', ['postgres', 'nats']],
])('after kill -9 of %s, the next start recovers all that was acknowledged', async (_, servers) => {
  const first = await sandbox.up();
  const family = familyOf(first.program.child.pid);
  const victims = [family[0], ...servers.map((name) => first.serverPid(name))];
  for (const number of sequence(50)) await first.send(numbered('killed', [number]));
  for (const pid of victims) process.kill(pid, 'SIGKILL');
  await first.program.exited;

  const second = await sandbox.up({ data: first.data });
  expect(await storedNumbers(second, 'killed')).toEqual(sequence(50));
  expect(stillRunning(family)).toEqual([]);
  expect(second.program.output.includes('left running')).toBe(servers.length === 0);
});

test('lanner down also stops the servers that a killed instance left running', async () => {
  const lanner = await sandbox.up();
  const family = familyOf(lanner.program.child.pid);
  await lanner.stop('SIGKILL');
  const down = sandbox.lanner(['down', '--data', lanner.data]);
  expect([await down.exited, stillRunning(family)]).toEqual([0, []]);
  expect(down.output).toMatch(/Stopping the Postgres.*Stopping the NATS.*No Lanner is running/s);
});

test('process ids left in files are not trusted: whoever has them now is left alone', async () => {
  const first = await sandbox.up();
  await first.stop();
  const bystander = sandbox.run(process.execPath, ['-e', 'setInterval(() => {}, 1000)']);
  const stale = JSON.stringify({
    pid: bystander.child.pid,
    started: 'before the reboot',
    url: 'http://localhost:1',
  });
  for (const file of ['lock/7', 'instance.json', 'nats/process.json', 'postgres/process.json'])
    writeFileSync(join(first.data, file), stale);
  writeFileSync(join(first.data, 'postgres/data/postmaster.pid'), `${bystander.child.pid}\n`);
  await sandbox.up({ data: first.data });
  expect(bystander.running).toBe(true);
});

test.each(['SIGINT', 'SIGKILL'])(
  'a first start cut short by %s does not spoil the folder',
  async (signal) => {
    const data = sandbox.folder();
    const first = sandbox.lanner(['--data', data, ...FREE_PORTS]);
    await until(() => first.output.includes('Creating the database'));
    expect(await first.stop(signal)).toBe(signal === 'SIGINT' ? 0 : signal);
    const second = await sandbox.up({ data });
    await second.send(numbered('a', [0]));
    expect(await storedNumbers(second, 'a')).toEqual([0]);
  },
);

test('of three starts at once on the same data, one runs and the others say where it is', async () => {
  const data = sandbox.folder();
  const programs = sequence(3).map(() => sandbox.lanner(['up', '--data', data, ...FREE_PORTS]));
  await until(() => programs.filter(({ running }) => running).length === 1);
  const winner = await Instance.of(
    programs.find(({ running }) => running),
    data,
  );
  for (const loser of programs.filter(({ running }) => !running)) {
    expect(await loser.exited).toBe(1);
    expect(loser.output).toContain(`already running at ${winner.url} (process ${winner.program.child.pid})`);
  }
  expect((await fetch(`${winner.url}/readyz`)).status).toBe(200);
});

test('a taken port is named with its flag, and nothing is left running', async () => {
  const squatter = createServer().listen(0, '127.0.0.1');
  await once(squatter, 'listening');
  const { port } = squatter.address();
  const data = sandbox.folder();
  for (const flag of ['--port', '--otlp-http-port', '--otlp-grpc-port']) {
    const program = sandbox.lanner(['--data', data, ...FREE_PORTS, flag, String(port)]);
    expect(await program.exited).toBe(1);
    expect(program.output).toContain(
      `Port ${port} is in use by another program. Stop that program, or choose another port with ${flag}.`,
    );
    expect(existsSync(join(data, 'postgres/data/postmaster.pid'))).toBe(false);
    expect(readFileSync(join(data, 'nats/server.log'), 'utf8')).toMatch(/Server Exiting/);
  }
  squatter.close();
});

test('the embedded servers admit nobody without the password, which no other user can read', async () => {
  const data = sandbox.folder();
  mkdirSync(join(data, 'nats'), { mode: 0o777 });
  const lanner = await sandbox.up({ data });
  const [database, broker] = ['postgres', 'nats'].map((name) => new URL(lanner.serverUrl(name)));
  expect([database.hostname, broker.hostname]).toEqual(['127.0.0.1', '127.0.0.1']);

  const stranger = openDatabase(database.href.replace(database.password, 'guess'), 1);
  await expect(stranger`select 1`).rejects.toThrow(/password authentication failed/);
  await stranger.end();
  await expect(connect({ servers: broker.host })).rejects.toThrow(/Authorization Violation/i);
  const owner = openDatabase(database.href, 1);
  expect(await owner`select distinct auth_method from pg_hba_file_rules`.values()).toEqual([
    ['scram-sha-256'],
  ]);
  await owner.end();

  const folders = readdirSync(data).filter((name) => name !== 'instance.json');
  expect(folders.map((name) => statSync(join(data, name)).mode & 0o777)).toEqual([0o700, 0o700, 0o700]);
  const commandLines = sandbox.run('ps', [
    '-ww',
    '-o',
    'args=',
    '-p',
    familyOf(lanner.program.child.pid).join(),
  ]);
  await commandLines.exited;
  expect(commandLines.output).toContain('nats-server');
  for (const { password } of [database, broker])
    expect(commandLines.output + lanner.program.output).not.toContain(password);
  expect(readFileSync(join(data, 'nats/nats.conf'), 'utf8')).toContain('sync_interval: always');
});

test('a data folder that cannot be used is named', async () => {
  const file = join(sandbox.folder(), 'a file');
  writeFileSync(file, '');
  const program = sandbox.lanner(['--data', file, ...FREE_PORTS]);
  expect(await program.exited).toBe(1);
  expect(program.output).toMatch(/^error: Cannot use .*a file for data: .*--data\.\n$/);
});

test('when NATS can be neither found nor fetched, the error says how to get it', async () => {
  const home = sandbox.folder();
  const program = sandbox.lanner(['--data', sandbox.folder(), ...FREE_PORTS], {
    env: { PATH: home, HOME: home, XDG_CACHE_HOME: home },
  });
  expect(await program.exited).toBe(1);
  expect(program.output).toMatch(
    /Cannot fetch NATS: .*\nPut nats-server 2.10.5 or later on your PATH.*--nats-url/,
  );
});

test('a browser is opened from a terminal, but not with --no-open or in CI', async ({ skip }) => {
  skip(process.platform !== 'linux', 'only Linux lets a variable choose the browser');
  const folder = sandbox.folder();
  const browser = fakeBrowser(folder);
  const urls = [];
  for (const [args, CI] of [
    [['--no-open'], ''],
    [[], 'true'],
    [[], ''],
  ]) {
    const command = [...AS_TERMINAL, COMMAND, '--data', join(folder, 'data'), ...FREE_PORTS, ...args];
    const env = { ...browser.env, CI };
    const lanner = await Instance.of(sandbox.run(process.execPath, command, { env }));
    if (urls.push(lanner.url) === 3) await until(() => browser.opened().includes(lanner.url));
    await lanner.stop();
  }
  expect(browser.opened()).toEqual([urls[2]]);
});

test('the demo is a shop of several services, with errors, stack traces, traces that cross them, and a board', async () => {
  const lanner = await sandbox.up({ args: ['--demo'] });
  const failure = await until(async () => (await lanner.records('service:checkout level:error'))[0]);
  expect(failure.attributes['exception.stacktrace']).toMatch(/could not take payment.*\n +at /);
  await until(async () => (await lanner.count(`trace_id:${failure.traceId} status:502`)) === 1);
  const { groups } = await lanner.api('count', { q: `trace_id:${failure.traceId}`, by: 'service' });
  expect(groups.map(({ value }) => value).sort()).toEqual([
    'checkout',
    'inventory',
    'payments',
    'storefront',
  ]);
  await until(async () => (await lanner.api('services')).edges.some(({ to }) => to === 'cards.example'));
  await expect
    .poll(() =>
      lanner.count(
        `trace_id:${failure.traceId} exception.type:GatewayTimeoutError server.address:cards.example`,
        'traces',
      ),
    )
    .toBe(2);
  expect((await lanner.api('checkpoints')).checkpoints).toHaveLength(2);
  await until(() => lanner.count('device.id:roaster pin:A7 volts:>0'));
  await expect
    .poll(() => lanner.api('devices'))
    .toMatchObject({ devices: [{ id: 'roaster', online: true }] });
  expect(await lanner.stop('SIGINT')).toBe(0);
  expect(lanner.program.output).not.toMatch(/warning|error/i);
});
