// @module-tag slow
// Starting on other people's machines: their programs, their variables, and what a crash has left behind.
import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { findNatsServer } from '../../cli/src/embedded/nats-binary.ts';
import { FREE_PORTS, Sandbox } from '../support/lanner.js';
import { numbered, storedNumbers } from '../support/numbered.js';
import { stillRunning } from '../support/processes.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

async function expectToStore(lanner) {
  await lanner.send(numbered('a', [1]));
  expect(await storedNumbers(lanner, 'a')).toEqual([1]);
}

/** A folder with a `nats-server` that says it has `version`, and otherwise runs `script`. `$REAL` is the real one. */
async function natsFolder(version, script = 'exec "$REAL" "$@"') {
  const folder = sandbox.folder('my tools ');
  const real = await findNatsServer(folder, console, new AbortController().signal);
  const lines = [
    '#!/bin/sh',
    `REAL='${real}'`,
    `[ "$1" = --version ] && echo 'nats-server: v${version}' && exit`,
    `echo ran >> '${folder}/runs'`,
    script,
  ];
  writeFileSync(join(folder, 'nats-server'), lines.join('\n'));
  chmodSync(join(folder, 'nats-server'), 0o755);
  return folder;
}

const pathOf = (...folders) => [...folders, process.env.PATH].join(delimiter);

test("the first nats-server on the user's PATH that is new enough is the one that runs", async () => {
  const folders = [await natsFolder('2.10.4'), await natsFolder('2.14.0')];
  await expectToStore(await sandbox.up({ env: { PATH: pathOf(...folders) } }));
  expect(folders.map((folder) => existsSync(join(folder, 'runs')))).toEqual([false, true]);
});

test("nothing that is meant for the user's own database or broker reaches the embedded ones", async () => {
  const env = {
    ...{
      PGCHANNELBINDING: 'require',
      PGTARGETSESSIONATTRS: 'any',
      PGREQUIREAUTH: 'md5',
      PGSSLMODE: 'verify-full',
    },
    ...{ PGSSLNEGOTIATION: 'direct', PGHOST: '/nowhere', PGPORT: '1,2', PGUSER: 'me', PGPASSWORD: 'mine' },
    ...{
      PGDATA: '/nowhere',
      PGOPTIONS: '-c nonsense=1',
      PGQUERY_TIMEOUT: '0.000001',
      PGCLIENTENCODING: 'LATIN1',
    },
    ...{ DATABASE_URL: 'postgres:///nowhere', NATS_URL: 'nonsense', NATS_CREDS: '/nowhere', LC_ALL: 'xx_XX' },
    ...{ LANNER_NATS_CREDS: '/nowhere', LANNER_NATS_CA: '/nowhere', LANNER_NATS_REPLICAS: '3' },
  };
  const lanner = await sandbox.up({ env });
  await expectToStore(lanner);
  expect(lanner.program.output.match(/(?<=warning: )\S+/g)).toEqual([
    '--nats-ca',
    '--nats-creds',
    '--nats-replicas',
  ]);
});

test('a server that keeps dying ends the start, with the last lines of its log', async () => {
  const folder = await natsFolder(
    '2.14.0',
    'echo Server is ready; /bin/sleep 0.2; echo "[FTL] the cause"; exit 3',
  );
  const data = sandbox.folder();
  const program = sandbox.lanner(['--data', data, ...FREE_PORTS], { env: { PATH: pathOf(folder) } });
  const { status, output } = await program.finished();
  expect([status, output]).toEqual([
    1,
    expect.stringMatching(
      /error: .*NATS (?:ended|did not start) \(status 3\)\. \S+server.log ends:\n.*\n +\[FTL] the cause\n$/,
    ),
  ]);
  expect(readdirSync(join(data, 'postgres/data'))).not.toContain('postmaster.pid');
});

test("a postmaster.pid whose process id has gone to somebody else's Postgres does not stop the start", async () => {
  const [first, other] = await Promise.all([sandbox.up(), sandbox.up()]);
  const pidFile = join(first.data, 'postgres/data/postmaster.pid');
  const [, folder, started, ...rest] = readFileSync(pidFile, 'utf8').split('\n');
  await first.stop();
  const pid = other.serverPid('postgres');
  writeFileSync(pidFile, [pid, folder, started - 3600, ...rest].join('\n'));
  await expectToStore(await sandbox.up({ data: first.data }));
  expect(stillRunning([pid])).toEqual([pid]);
});
