import { execFile } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { type Log, messageOf, SetupError } from '@lanner/collector';
import { newPassword } from './embedded-server.ts';
import { type Accounts, handOver, pathFromInside } from './postgres-account.ts';
import { POSTGRES_MAJOR, programIn } from './postgres-programs.ts';

export const POSTGRES_USER = 'lanner';

const DRAFT_PREFIX = 'setup-';

export interface ClusterPlace {
  folder: string;
  programs: string;
  accounts: Accounts | undefined;
}

/** None of the user's `PG*` or locale variables may reach the embedded Postgres. */
export const POSTGRES_ENV = {
  LC_ALL: 'C',
  TZ: 'UTC',
  SYSTEMROOT: process.env.SYSTEMROOT,
  COMSPEC: process.env.COMSPEC,
};

/** Makes the database's files on first use. Returns where they are, and the password. */
export async function openCluster(
  place: ClusterPlace,
  log: Log,
  signal: AbortSignal,
): Promise<{ data: string; password: string }> {
  const data = join(place.folder, 'data');
  const passwordFile = join(place.folder, 'password');
  if (!existsSync(data)) {
    log.info('Creating the database…');
    writeFileSync(passwordFile, newPassword(), { mode: 0o600, flush: true });
    await create(place, passwordFile, data, signal);
  }
  const major = readFileSync(join(data, 'PG_VERSION'), 'utf8').trim();
  if (major !== POSTGRES_MAJOR) {
    throw new SetupError(
      `${data} belongs to Postgres ${major}, and this Lanner has Postgres ${POSTGRES_MAJOR}. Use the Lanner that wrote it.`,
    );
  }
  if (place.accounts) handOver(data, place.accounts.server);
  return { data, password: readFileSync(passwordFile, 'utf8').trim() };
}

/** Works in a draft folder, so that a first start that is cut short leaves no half-made database. */
async function create(
  { folder, programs, accounts }: ClusterPlace,
  passwordFile: string,
  data: string,
  signal: AbortSignal,
): Promise<void> {
  for (const name of readdirSync(folder).filter((each) => each.startsWith(DRAFT_PREFIX))) {
    rmSync(join(folder, name), { recursive: true, force: true, maxRetries: 10 });
  }
  const draft = mkdtempSync(join(folder, DRAFT_PREFIX));
  writeFileSync(join(draft, 'password'), readFileSync(passwordFile), { mode: 0o600 });
  const draftData = join(draft, 'data');
  mkdirSync(draftData, { mode: 0o700 });
  if (accounts) handOver(draft, accounts.setup);
  const inside = pathFromInside(draftData, accounts?.setup);
  const args = [
    `--pgdata=${inside}`,
    `--pwfile=${inside}/../password`,
    `--username=${POSTGRES_USER}`,
    '--auth=scram-sha-256',
    '--encoding=UTF8',
    '--locale=C',
  ];
  try {
    await promisify(execFile)(programIn(programs, 'initdb'), args, {
      ...accounts?.setup,
      cwd: draftData,
      env: POSTGRES_ENV,
      windowsHide: true,
    });
    renameSync(draftData, data);
  } catch (error) {
    signal.throwIfAborted();
    const output = messageOf(error).trim().split('\n');
    throw new SetupError(`Cannot create the database in ${folder}:\n  ${output.slice(-4).join('\n  ')}`);
  } finally {
    rmSync(draft, { recursive: true, force: true, maxRetries: 10 });
  }
}
