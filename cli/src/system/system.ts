/** All that the command does differently on Linux, macOS and Windows. */

import type { ChildProcessByStdio } from 'node:child_process';
import type { Readable } from 'node:stream';

export interface ProcessFacts {
  /** The same text each time for one process, and another for a later one with its id. Empty if the system will not say. */
  started: string;
  /** These are known where `folder` is not. */
  name?: string;
  startedMs?: number;
  /** A path that leads to its working folder. */
  folder?: string;
}

export interface ServerCommand {
  program: string;
  args: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
  uid?: number;
  gid?: number;
  /** Its output is appended to this file. */
  logFile: string;
  /** For Postgres: the path of `pg_ctl`, those of `args` that are settings, and how to learn the process id that the server has written down. */
  postgres?: { control: string; settings: string[]; readPid(): number | undefined };
}

export interface StartedServer {
  /** It may be unknown for the first moments. */
  readonly pid: number | undefined;
  /** Says how it ended, such as "status 1" or "SIGKILL". */
  readonly ended: Promise<string>;
}

export type Program = ChildProcessByStdio<null, Readable, Readable>;

export interface System {
  /** Appended to a program's name. */
  executableSuffix: string;
  /** Undefined when no such process runs. One that has ended but was not collected does not. */
  inspect(pid: number): ProcessFacts | undefined;

  /** Starts it where Ctrl-C does not reach it, because Lanner must drain first, and where it opens no window. */
  startServer(command: ServerCommand): Promise<StartedServer>;
  /** Tells it to close its connections, write everything out, and exit. `control` is Postgres's `pg_ctl`. */
  interruptServer(pid: number, control: string | undefined): void;

  /** The signals that ask Lanner to stop. */
  stopSignals: NodeJS.Signals[];
  /** Asks the Lanner with this process id to stop, as a signal does. */
  askToStop(pid: number, dataFolder: string): void;
  /** Hears `askToStop` where that is not a signal. */
  onAskedToStop(dataFolder: string, listener: () => void): void;

  /** Runs a user's program as their shell would find it, with its output piped, and passes signals on to it. */
  runProgram(command: string, args: string[], env: NodeJS.ProcessEnv): Program;
}
