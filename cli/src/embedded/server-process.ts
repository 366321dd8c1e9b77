import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { type Log, messageOf, SetupError } from '@lanner/collector';
import { system } from '../system/current.ts';
import { signalProcess } from '../system/processes.ts';
import type { ServerCommand, StartedServer } from '../system/system.ts';
import { hasFree, ROOM_BYTES } from './disk.ts';
import { ServerLog } from './server-log.ts';
import { forgetServer, recordServer, STOP_TIMEOUT_MS, stopLeftOver } from './server-record.ts';

export interface ServerSpec {
  name: string;
  /** Holds the server's log and the record of its process. */
  folder: string;
  command: Omit<ServerCommand, 'logFile'>;
  /** Runs before each start, when no earlier process of this server is alive. */
  prepare?(): void;
  isReady(pid: number, output: ServerLog): boolean;
  /** Whether a failed start's output says that trying again soon may work. */
  mayPass?(output: string): boolean;
  /** Why a server that still runs can write nothing until it is started again. It must not throw. */
  findFault?(log: ServerLog): string | undefined;
}

class FullDiskError extends SetupError {}

const POLL_MS = 15;
const CHECK_MS = 500;
const RESTART_DELAY_MS = 500;
const PASSING_FAULT_ATTEMPTS = 20;

/** An embedded server's process, from start to stop. If it dies in between, it is started again. */
export class ServerProcess {
  isUp = false;
  /** How often it has died, or failed to come back. */
  failures = 0;
  /** The last of those, with the end of its log. */
  lastFailure = '';
  readonly #spec: ServerSpec;
  readonly #log: Log;
  readonly #output: ServerLog;
  readonly #stopping = new AbortController();
  /** Undefined once it has ended. */
  #running: StartedServer | undefined;
  #watching: Promise<void> | undefined;

  private constructor(spec: ServerSpec, log: Log) {
    this.#spec = spec;
    this.#log = log;
    this.#output = new ServerLog(join(spec.folder, 'server.log'));
  }

  static async start(spec: ServerSpec, log: Log, signal: AbortSignal): Promise<ServerProcess> {
    const server = new ServerProcess(spec, log);
    await stopLeftOver(spec.name, spec.folder, log);
    process.on('exit', server.#interrupt);
    try {
      server.#watching = server.#watch(await server.#launch(signal));
    } catch (error) {
      await server.stop();
      throw error;
    }
    return server;
  }

  /** What keeps it from starting, where a sender or the status should say more than that it is away. */
  get obstacle(): string | undefined {
    return this.isUp || hasFree(this.#spec.folder, ROOM_BYTES) ? undefined : 'its disk is full';
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#watching;
    // One that is only just starting may not know its process id yet, or not be listening.
    const deadline = performance.now() + STOP_TIMEOUT_MS;
    while (this.#running && performance.now() < deadline) {
      this.#interrupt();
      await Promise.race([this.#running?.ended, setTimeout(CHECK_MS, undefined, { ref: false })]);
    }
    this.#kill();
    // Collects it, so that not even its entry in the process table outlives Lanner.
    await this.#running?.ended;
    process.off('exit', this.#interrupt);
    forgetServer(this.#spec.folder);
  }

  /** Also for an exit that skips `stop`, such as a crash. */
  readonly #interrupt = (): void => {
    const pid = this.#running?.pid;
    if (pid) system.interruptServer(pid, this.#spec.command.postgres?.control);
  };

  #kill(): void {
    const pid = this.#running?.pid;
    if (pid) signalProcess(pid, 'SIGKILL');
  }

  async #launch(signal: AbortSignal): Promise<StartedServer> {
    const { name, folder, command, isReady, mayPass } = this.#spec;
    if (this.obstacle)
      throw new FullDiskError(
        `The embedded ${name} cannot start: the disk of ${folder} is full. Free some space on it.`,
      );
    for (let attempt = 1; ; attempt++) {
      const server = await this.#spawn();
      for (let isRecorded = false; this.#running; await setTimeout(POLL_MS, undefined, { signal })) {
        const { pid } = server;
        if (!pid) continue;
        if (!isRecorded) recordServer(folder, pid, command.postgres?.control);
        isRecorded = true;
        this.isUp = isReady(pid, this.#output);
        if (this.isUp) return server;
      }
      const how = await server.ended;
      if (attempt === PASSING_FAULT_ATTEMPTS || !(how === 'SIGKILL' || mayPass?.(this.#output.all())))
        throw new SetupError(`The embedded ${name} did not start (${how}). ${this.#output.ending()}`);
      await setTimeout(RESTART_DELAY_MS, undefined, { signal });
    }
  }

  async #spawn(): Promise<StartedServer> {
    const { name, command, prepare } = this.#spec;
    prepare?.();
    this.#output.begin();
    const server = await system.startServer({ ...command, logFile: this.#output.path }).catch((error) => {
      throw new SetupError(`Cannot run the embedded ${name} (${command.program}): ${messageOf(error)}.`);
    });
    this.#running = server;
    void server.ended.then(() => {
      this.#running = undefined;
    });
    return server;
  }

  async #watch(first: StartedServer): Promise<void> {
    const { signal } = this.#stopping;
    let server: StartedServer | undefined = first;
    let reported: string | undefined;
    while (!signal.aborted) {
      try {
        if (server) {
          await this.#outlive(server, signal);
          [server, reported] = [undefined, undefined];
        }
        await setTimeout(RESTART_DELAY_MS, undefined, { signal });
        server = await this.#launch(signal);
      } catch (error) {
        if (signal.aborted) return;
        // It may still be running, as when its record could not be written.
        this.#kill();
        await this.#running?.ended;
        const kind = error instanceof FullDiskError ? 'full' : 'failed';
        if (kind === 'failed') this.#fail(messageOf(error));
        if (kind !== reported) this.#log.warn(`${messageOf(error)}\nLanner keeps trying.`);
        reported = kind;
      }
    }
  }

  /** Waits until the server has ended, which it is made to if it can do no more work, and tells the user. */
  async #outlive(server: StartedServer, signal: AbortSignal): Promise<void> {
    const { name, findFault } = this.#spec;
    let fault: string | undefined;
    const checks = setInterval(() => {
      fault ??= findFault?.(this.#output);
      // An orderly stop would write to the very disk that fails it. All that it confirmed is there already.
      if (fault) this.#kill();
    }, CHECK_MS);
    const over = new AbortController();
    if (!signal.aborted) await Promise.race([server.ended, once(signal, 'abort', { signal: over.signal })]);
    over.abort();
    clearInterval(checks);
    signal.throwIfAborted();
    const how = await server.ended;
    const what = `The embedded ${name} ${fault ? `cannot write (${fault})` : `ended (${how})`}.`;
    const ending = this.#output.ending();
    this.#fail(`${what} ${ending}`);
    this.#log.warn(`${what} Starting it again.${how === 'SIGKILL' ? '' : ` ${ending}`}`);
  }

  #fail(description: string): void {
    this.isUp = false;
    this.failures++;
    this.lastFailure = description;
  }
}
