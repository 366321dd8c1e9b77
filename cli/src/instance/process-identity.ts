import { readFileSync } from 'node:fs';
import { system } from '../system/current.ts';

/** A process id is reused, above all after a reboot. Together with the process's start it names one process. */
export interface ProcessIdentity {
  pid: number;
  started: string;
}

/** Asking takes half a second on Windows. */
let own: ProcessIdentity | undefined;

/** Undefined when no such process runs. */
export function identify(pid: number): ProcessIdentity | undefined {
  if (pid === own?.pid) return own;
  const facts = system.inspect(pid);
  const identity = facts && { pid, started: facts.started };
  if (pid === process.pid) own = identity;
  return identity;
}

export function isRunning({ pid, started }: ProcessIdentity): boolean {
  return identify(pid)?.started === started;
}

/** The process that a JSON file names, with whatever else it says, if the file is there and the process still runs. */
export function runningProcessIn(file: string): ProcessIdentity | undefined {
  try {
    const named = JSON.parse(readFileSync(file, 'utf8')) as ProcessIdentity;
    return Number.isInteger(named.pid) &&
      named.pid > 0 &&
      typeof named.started === 'string' &&
      isRunning(named)
      ? named
      : undefined;
  } catch {
    return undefined;
  }
}
