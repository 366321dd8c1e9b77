/**
 * Windows has no signals between processes: `process.kill` ends one on the spot. And a process without a console gets
 * a new window for each child, so the servers share a hidden console instead of being detached.
 */

import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { endOf, signalProcess } from './processes.ts';
import type { ProcessFacts, ServerCommand, StartedServer, System } from './system.ts';
import { commandFor } from './windows-command.ts';

const POLL_MS = 100;
const LAST_WORDS_MS = 2000;

/** `pg_ctl` would give up after a minute, and recovery from a crash may take longer. */
const START_TIMEOUT_SECONDS = 86_400;

const stopFileOf = (pid: number, dataFolder: string): string => join(dataFolder, `stop-${pid}`);

export const windows: System = {
  executableSuffix: '.exe',
  inspect: (pid) => (signalProcess(pid, 0) ? factsOf(pid) : undefined),

  startServer: (command) =>
    command.postgres ? startPostgres(command, command.postgres) : startDirectly(command),
  interruptServer(pid, control) {
    if (control) spawnSync(control, ['kill', 'INT', String(pid)], { windowsHide: true, stdio: 'ignore' });
    // Only a Windows service of NATS can be asked. All that it has confirmed is on the disk.
    else signalProcess(pid, 'SIGKILL');
  },

  // SIGHUP is the console's window being closed.
  stopSignals: ['SIGINT', 'SIGBREAK', 'SIGHUP', 'SIGTERM'],
  askToStop: (pid, dataFolder) => writeFileSync(stopFileOf(pid, dataFolder), ''),
  onAskedToStop(dataFolder, listener) {
    const file = stopFileOf(process.pid, dataFolder);
    const take = (): boolean => {
      if (!existsSync(file)) return false;
      rmSync(file, { force: true, maxRetries: 5 });
      return true;
    };
    // One that is there already was meant for an earlier process with this id.
    take();
    setInterval(() => take() && listener(), POLL_MS).unref();
  },

  runProgram(name, given, variables) {
    const { program, args, env, isVerbatim } = commandFor(name, given, variables);
    // The console sends these to the program itself. Lanner only has to outlive it.
    for (const signal of ['SIGINT', 'SIGBREAK']) process.on(signal, () => {});
    return spawn(program, args, {
      env,
      windowsVerbatimArguments: isVerbatim,
      stdio: ['inherit', 'pipe', 'pipe'],
    });
  },
};

/** Through CIM, because `Get-Process` does not say when an elevated process or a service started. */
function factsOf(pid: number): ProcessFacts | undefined {
  const script = `$p = Get-CimInstance Win32_Process -Filter 'ProcessId=${pid}'; $p.CreationDate.ToFileTimeUtc(); $p.Name`;
  const shell = join(process.env.SYSTEMROOT ?? '', 'System32/WindowsPowerShell/v1.0/powershell.exe');
  try {
    const output = execFileSync(shell, ['-NoProfile', '-NonInteractive', '-Command', script], {
      windowsHide: true,
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    const [, started, name] = /^(\d+)\s+(.+)/.exec(output) ?? [];
    // A file time counts tenths of a microsecond from the year 1601.
    if (started) return { started, name, startedMs: Number(started) / 10_000 + Date.UTC(1601, 0) };
  } catch {
    // It has ended meanwhile, or a policy forbids PowerShell.
  }
  return signalProcess(pid, 0) ? { started: '' } : undefined;
}

/** Node gives a child a hidden console of its own only if it inherits no file, so its output comes through pipes. */
async function spawnHidden(program: string, args: string[], { cwd, env }: ServerCommand) {
  const child = spawn(program, args, { cwd, env, windowsHide: true, stdio: ['ignore', 'pipe', 'pipe'] });
  await once(child, 'spawn');
  return child;
}

/** It cannot be left behind: Windows ends Node's own children with Node. */
async function startDirectly(command: ServerCommand): Promise<StartedServer> {
  const child = await spawnHidden(command.program, command.args, command);
  for (const output of [child.stdout, child.stderr])
    output.on('data', (bytes: Buffer) => appendToLog(command, bytes));
  return { pid: child.pid, ended: Promise.all([endOf(child), once(child, 'close')]).then(([how]) => how) };
}

/** `postgres.exe` refuses an elevated shell. `pg_ctl` starts it without those rights, and ends when it is ready. */
async function startPostgres(
  command: ServerCommand,
  { control, settings, readPid }: NonNullable<ServerCommand['postgres']>,
): Promise<StartedServer> {
  const { cwd, logFile } = command;
  const earlierPid = readPid();
  // It hands these to cmd.exe. Relative paths keep whatever is in the folder's name out of that.
  const flags = [
    '-D',
    '.',
    '-l',
    relative(cwd, logFile),
    '-o',
    settings.join(' '),
    '-t',
    String(START_TIMEOUT_SECONDS),
  ];
  const child = await spawnHidden(control, ['start', '--wait', '--silent', ...flags], command);
  const complaints: Buffer[] = [];
  child.stderr.on('data', (bytes: Buffer) => complaints.push(bytes));
  const closed = once(child.stderr, 'close');
  let pid: number | undefined;
  const findPid = (): number | undefined => {
    const written = pid ?? readPid();
    if (written !== earlierPid) pid = written;
    return pid;
  };
  const ended = endOf(child).then(async (how) => {
    // A server that runs has inherited the pipes, and keeps them open.
    if (how !== 'status 0')
      await Promise.race([closed, setTimeout(LAST_WORDS_MS, undefined, { ref: false })]);
    child.stdout.destroy();
    child.stderr.destroy();
    const started = how === 'status 0' && findPid();
    if (!started) appendToLog(command, Buffer.concat(complaints));
    while (started && signalProcess(started, 0)) await setTimeout(POLL_MS);
    return started ? 'its process is gone' : how;
  });
  return {
    get pid() {
      return findPid();
    },
    ended,
  };
}

function appendToLog({ logFile }: ServerCommand, bytes: Buffer): void {
  try {
    appendFileSync(logFile, bytes);
  } catch {
    // A full disk must not end Lanner.
  }
}
