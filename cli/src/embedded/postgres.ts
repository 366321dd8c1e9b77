import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Log } from '@lanner/collector';
import type { Settings } from '../settings/definitions.ts';
import { type EmbeddedServer, freePort, LOOPBACK_ADDRESS, privateFolder } from './embedded-server.ts';
import { pathFromInside, postgresAccounts } from './postgres-account.ts';
import { openCluster, POSTGRES_ENV, POSTGRES_USER } from './postgres-cluster.ts';
import { isServing, readPidFile } from './postgres-pid-file.ts';
import { findPostgresPrograms, programIn } from './postgres-programs.ts';
import { ServerProcess } from './server-process.ts';
import { stopLeftOver } from './server-record.ts';

/** Given on the command line, so that they follow Lanner's version and not the data folder's age. */
const SETTINGS = {
  listen_addresses: LOOPBACK_ADDRESS,
  // A socket's path may not be longer than about a hundred bytes, which a data folder's can be.
  unix_socket_directories: '',
  max_connections: 40,
  // Otherwise the tables that a person makes would land in the schema with the user's name, which is Lanner's.
  search_path: 'public',
  // Blocks are compressed already, and the system's own cache holds them as well as this one would.
  shared_buffers: '32MB',
  min_wal_size: '32MB',
  // A query locks every partition, with its indexes.
  max_locks_per_transaction: 256,
  // Each of these would be idle processes that Lanner's queries never use.
  io_method: 'sync',
  max_parallel_workers_per_gather: 0,
  max_logical_replication_workers: 0,
  autovacuum_naptime: '15s',
  log_checkpoints: 'off',
};

export async function startPostgres(
  { data: dataFolder, maxSize = Infinity }: Pick<Settings, 'data' | 'maxSize'>,
  log: Log,
  signal: AbortSignal,
): Promise<EmbeddedServer> {
  const accounts = postgresAccounts();
  const programs = findPostgresPrograms(dataFolder, accounts !== undefined);
  const folder = privateFolder(dataFolder, 'postgres');
  const { data, password } = await openCluster({ folder, programs, accounts }, log, signal);
  await stopLeftOver('Postgres', folder, log);
  // The same as last time if it can be, so that what a person has set up to connect keeps working.
  const port = await freePort(lastPort(folder)).catch(() => freePort());
  const url = `postgres://${POSTGRES_USER}:${password}@${LOOPBACK_ADDRESS}:${port}/postgres?sslmode=disable`;
  const pidFile = join(data, 'postmaster.pid');
  // Its log would otherwise dwarf a small --max-size.
  const walMegabytes = Math.ceil(Math.min(512, Math.max(48, maxSize / 4 / 1024 ** 2)));
  const settings = Object.entries({ ...SETTINGS, port, max_wal_size: `${walMegabytes}MB` }).map(
    ([name, value]) => `--${name}=${value}`,
  );
  const server = await ServerProcess.start(
    {
      name: 'Postgres',
      folder,
      command: {
        program: programIn(programs, 'postgres'),
        args: ['-D', pathFromInside(data, accounts?.server), ...settings],
        cwd: data,
        env: POSTGRES_ENV,
        ...accounts?.server,
        postgres: {
          control: programIn(programs, 'pg_ctl'),
          settings,
          readPid: () => readPidFile(pidFile).pid,
        },
      },
      prepare: () => {
        if (!isServing(pidFile)) rmSync(pidFile, { force: true });
        writeFileSync(join(folder, 'url'), url, { mode: 0o600 });
      },
      isReady: (pid) => readPidFile(pidFile).pid === pid && readPidFile(pidFile).state === 'ready',
      // After a kill, the old server's helpers take a moment to notice and let go of its memory.
      mayPass: (output) => /pre-existing shared memory|Address already in use/.test(output),
    },
    log,
    signal,
  );
  return { url, process: server };
}

function lastPort(folder: string): number {
  try {
    return Number(new URL(readFileSync(join(folder, 'url'), 'utf8')).port);
  } catch {
    return 0;
  }
}
