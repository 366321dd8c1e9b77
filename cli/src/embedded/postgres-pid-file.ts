/** `postmaster.pid`: https://www.postgresql.org/docs/current/storage-file-layout.html */

import { readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { system } from '../system/current.ts';

/** Both times are rounded to seconds. */
const CLOCK_SLACK_MS = 2000;

/** Its eighth line is what `pg_ctl` waits on. */
export function readPidFile(pidFile: string): { pid?: number; startedMs?: number; state?: string } {
  try {
    const lines = readFileSync(pidFile, 'utf8').split('\n');
    // A server in single-user mode writes its id with a minus.
    const pid = Math.abs(Number.parseInt(lines[0], 10)) || undefined;
    return { pid, startedMs: Number(lines[2]) * 1000 || undefined, state: lines[7]?.trim() };
  } catch {
    return {};
  }
}

/**
 * Whether the file's process really works in that folder, as one started by hand would. Postgres itself takes
 * any process with that id for a server: one that has the id since a reboot, or a dead one not yet collected.
 */
export function isServing(pidFile: string): boolean {
  const { pid, startedMs = Infinity } = readPidFile(pidFile);
  const facts = pid && system.inspect(pid);
  if (!facts) return false;
  if (facts.folder) return isSameFile(join(facts.folder, basename(pidFile)), pidFile);
  // A process that has the id by chance began after the file was written. What is not known counts as a match.
  const isLater = (facts.startedMs ?? 0) > startedMs + CLOCK_SLACK_MS;
  return !isLater && /^post(?:gres|master)/i.test(facts.name ?? 'postgres');
}

function isSameFile(one: string, other: string): boolean {
  try {
    return statSync(one).ino === statSync(other).ino;
  } catch {
    return false;
  }
}
