import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** A process id is reused, above all after a reboot. Together with the process's start it names one process. */
export interface ProcessIdentity {
  pid: number;
  started: string;
}

/** Undefined when no such process runs. One that has ended but was not collected does not. */
export function identify(pid: number): ProcessIdentity | undefined {
  try {
    const started = startOf(pid);
    return started ? { pid, started } : undefined;
  } catch {
    return undefined;
  }
}

export function isRunning({ pid, started }: ProcessIdentity): boolean {
  return identify(pid)?.started === started;
}

/** The process that a JSON file names, with whatever else it says, if the file is there and the process still runs. */
export function runningProcessIn(file: string): ProcessIdentity | undefined {
  try {
    const named = JSON.parse(readFileSync(file, 'utf8')) as ProcessIdentity;
    return typeof named.pid === 'number' && named.started && isRunning(named) ? named : undefined;
  } catch {
    return undefined;
  }
}

function startOf(pid: number): string | undefined {
  if (process.platform === 'linux') {
    // https://man7.org/linux/man-pages/man5/proc_pid_stat.5.html: the name, in parentheses, may hold spaces.
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    return fields[0] === 'Z' ? undefined : `${boot} ${fields[19]}`;
  }
  const [command, ...args] =
    process.platform === 'win32'
      ? ['powershell', '-NoProfile', '-Command', `(Get-Process -Id ${pid}).StartTime.ToFileTimeUtc()`]
      : ['ps', '-o', 'lstart=', '-p', String(pid)];
  const env = { ...process.env, LC_ALL: 'C', TZ: 'UTC' };
  return execFileSync(command, args, { env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'] }).trim();
}
