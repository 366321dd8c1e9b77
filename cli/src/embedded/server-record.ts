/** `process.json` in a server's folder names its process, so that a later Lanner can stop one that was left running. */

import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { Log } from '@lanner/collector';
import { identify, isRunning, type ProcessIdentity, runningProcessIn } from '../instance/process-identity.ts';
import { system } from '../system/current.ts';
import { signalProcess } from '../system/processes.ts';

interface ServerRecord extends ProcessIdentity {
  /** The path of its `pg_ctl`. */
  control?: string;
}

const POLL_MS = 15;

/** Then it is killed. Both servers recover from that at their next start. */
export const STOP_TIMEOUT_MS = 20_000;

const fileIn = (folder: string): string => join(folder, 'process.json');

export function recordServer(folder: string, pid: number, control: string | undefined): void {
  writeFileSync(fileIn(folder), JSON.stringify({ ...identify(pid), control }));
}

export function forgetServer(folder: string): void {
  rmSync(fileIn(folder), { force: true });
}

/** The caller must hold the data folder's lock. */
export async function stopLeftOver(name: string, folder: string, log: Log): Promise<void> {
  const server: ServerRecord | undefined = runningProcessIn(fileIn(folder));
  // Where a process cannot be told from a later one with its id, only `pg_ctl` is safe: it reaches nothing but Postgres.
  if (!server || !(server.started || server.control)) return;
  log.info(`Stopping the ${name} that an earlier Lanner left running.`);
  system.interruptServer(server.pid, server.control);
  if ((await endsInTime(server)) || !server.started) return;
  signalProcess(server.pid, 'SIGKILL');
  await endsInTime(server);
}

async function endsInTime(server: ProcessIdentity): Promise<boolean> {
  for (const deadline = performance.now() + STOP_TIMEOUT_MS; isRunning(server); await setTimeout(POLL_MS))
    if (performance.now() > deadline) return false;
  return true;
}
