/** Postgres refuses to run as root. This is how it runs when Lanner does. */

import { lchownSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, SetupError } from '@lanner/collector';

export interface Account {
  uid: number;
  gid: number;
}

export interface Accounts {
  /** For `initdb`, which insists on a user that has a name. It sees no logs. */
  setup: Account;
  server: Account;
}

/**
 * The server's id belongs to no user, so no other program, not even one that runs as `nobody`, can open its
 * files or its memory. Neither Debian nor systemd hands this id out, and it fits a container's range.
 */
const FOR_ROOT: Accounts = { setup: { uid: 65_534, gid: 65_534 }, server: { uid: 65_527, gid: 65_527 } };

/** Undefined when Postgres can run as the present user. */
export function postgresAccounts(): Accounts | undefined {
  if (process.getuid?.() !== 0) return undefined;
  if (process.platform === 'linux') return FOR_ROOT;
  throw new SetupError('Postgres does not run as root. Run Lanner without sudo, or use --database-url.');
}

/**
 * How a process that starts in `folder` names it. Another account cannot walk there through a private home,
 * but it is placed there before it gives up root, and Linux lets it refer to where it stands.
 */
export function pathFromInside(folder: string, account: Account | undefined): string {
  return account ? '/proc/self/cwd' : folder;
}

export function handOver(folder: string, { uid, gid }: Account): void {
  if (statSync(folder).uid === uid) return;
  try {
    // The folder itself comes last, so that a hand-over that was cut short is done again.
    for (const name of [...readdirSync(folder, { recursive: true, encoding: 'utf8' }), '.']) {
      lchownSync(join(folder, name), uid, gid);
    }
  } catch (error) {
    throw new SetupError(
      `Postgres does not run as root, and ${folder} cannot be given to another account: ${messageOf(error)}. ` +
        'Run Lanner as an ordinary user, or choose another folder with --data.',
    );
  }
}
