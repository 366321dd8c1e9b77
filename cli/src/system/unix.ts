import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { isatty } from 'node:tty';
import { endOf, signalProcess } from './processes.ts';
import type { System } from './system.ts';

const PASSED_SIGNALS = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP', 'SIGUSR2'] as const;

function unix(inspect: System['inspect'], isInForeground: () => boolean): System {
  return {
    executableSuffix: '',
    inspect(pid) {
      try {
        return inspect(pid);
      } catch {
        return undefined;
      }
    },

    async startServer({ program, args, cwd, env, uid, gid, logFile }) {
      const output = openSync(logFile, 'a', 0o600);
      try {
        const child = spawn(program, args, {
          cwd,
          env,
          uid,
          gid,
          detached: true,
          stdio: ['ignore', output, output],
        });
        await once(child, 'spawn');
        return { pid: child.pid, ended: endOf(child) };
      } finally {
        closeSync(output);
      }
    },
    interruptServer: (pid) => void signalProcess(pid, 'SIGINT'),

    stopSignals: ['SIGINT', 'SIGTERM', 'SIGHUP'],
    askToStop: (pid) => void signalProcess(pid, 'SIGTERM'),
    onAskedToStop: () => {},

    runProgram(command, args, env) {
      const child = spawn(command, args, { env, stdio: ['inherit', 'pipe', 'pipe'] });
      // A terminal sends Ctrl-C and Ctrl-\ to the program itself, and many take a second one as an order to die at once.
      for (const signal of PASSED_SIGNALS)
        process.on(signal, () => (/INT|QUIT/.test(signal) && isInForeground()) || child.kill(signal));
      return child;
    },
  };
}

/** https://man7.org/linux/man-pages/man5/proc_pid_stat.5.html, from the third field on. The name before it may hold spaces. */
function statOf(pid: number): string[] {
  const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
}

export const linux = unix(
  (pid) => {
    const fields = statOf(pid);
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    return fields[0] === 'Z' ? undefined : { started: `${boot} ${fields[19]}`, folder: `/proc/${pid}/cwd` };
  },
  () => {
    const [, , group, , , foreground] = statOf(process.pid);
    return group === foreground && [0, 1, 2].some((descriptor) => isatty(descriptor));
  },
);

export const macos = unix(
  (pid) => {
    const row = execFileSync(
      '/bin/ps',
      ['-ww', '-o', 'stat=', '-o', 'lstart=', '-o', 'comm=', '-p', String(pid)],
      {
        env: { LC_ALL: 'C', TZ: 'UTC' },
        encoding: 'utf8',
        stdio: ['ignore', 'pipe', 'ignore'],
      },
    );
    const [, started, program] = /^\s*[^Z\s]\S*\s+(.+? \d{4})\s+(.*)/.exec(row) ?? [];
    return started
      ? { started, startedMs: Date.parse(`${started} UTC`), name: basename(program) }
      : undefined;
  },
  () => Boolean(process.stderr.isTTY),
);
