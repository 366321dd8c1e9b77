import type { Worker as Thread } from 'node:worker_threads';
import {
  EXIT_DELIVERY_MS,
  EXIT_TOTAL_MS,
  PRINTING_MS,
  TEST_WORKER_DELIVERY_MS,
  WORKER_PATIENCE_MS,
} from '../../limits.ts';
import { VERSION } from '../../record/version.ts';
import { isExiting, runExitActions } from './at-exit.ts';
import { consoleState } from './console-state.ts';
import { keepingAlive } from './keeping-alive.ts';
import {
  FATAL_SIGNAL,
  LAST_ID,
  type Message,
  NO,
  newReply,
  PENDING,
  RUNNING,
  type Shared,
  SIGNALS,
  STATE_BYTES,
  YES,
} from './protocol.ts';
import {
  BroadcastChannel,
  getEnvironmentData,
  isMainThread,
  onePerThread,
  realProcess,
  setEnvironmentData,
  threadId,
  Worker,
} from './real-globals.ts';
import { RingWriter } from './ring.ts';
import { guardSignals } from './signals.ts';
import { afterTests, isTestWorker } from './test-runners.ts';
import { uptimeMs } from './timers.ts';
import { untilWritten } from './write-now.ts';

/** The bundled ../worker/main.ts, filled in by build.js. */
declare const LANNER_WORKER_SOURCE: string;

const KEY = `lanner.sdk.${VERSION}`;

export function threadLink(): Link {
  const link = onePerThread(KEY, () => new Link());
  afterTests(link.settle);
  return link;
}

/** A thread's connection to the worker. It starts the worker unless an ancestor thread already has. */
export class Link {
  readonly ring = new RingWriter();
  /** Once true, nothing will wait for the worker later, so each record must be followed by `finish`. */
  isExiting = false;
  readonly #shared: Shared;
  readonly #worker: Thread | undefined;
  readonly #exitDeliveryMs = isTestWorker() ? TEST_WORKER_DELIVERY_MS : EXIT_DELIVERY_MS;
  #exitStartedMs: number | undefined;

  constructor() {
    const inherited = getEnvironmentData(KEY) as Shared | undefined;
    // A broadcast reaches only those who already listen.
    if (inherited) Atomics.wait(inherited.state, RUNNING, PENDING, WORKER_PATIENCE_MS);
    if (inherited && Atomics.load(inherited.state, RUNNING) === YES) {
      this.#shared = inherited;
    } else {
      this.#shared = {
        channel: `${KEY}.${threadId}.${Math.random()}`,
        state: new Int32Array(new SharedArrayBuffer(STATE_BYTES)),
        watchSignals: isMainThread,
      };
      this.#worker = startWorker(this.#shared);
      setEnvironmentData(KEY, this.#shared);
      this.#finishAtExit();
    }
    this.post({ type: 'attach', threadId, ring: this.ring.buffer });
    realProcess.on('worker', (thread) => {
      const ended: Message = { type: 'threadEnded', threadId: thread.threadId };
      thread.once('exit', () => this.post(ended));
    });
  }

  get hasWorker(): boolean {
    // A plain read, because every call makes it and a late answer does no harm.
    return this.#shared.state[RUNNING] !== NO;
  }

  nextId(): number {
    return Atomics.add(this.#shared.state, LAST_ID, 1) + 1;
  }

  post(message: Message): void {
    if (this.#worker) {
      this.#worker.postMessage(message);
    } else {
      const channel = new BroadcastChannel(this.#shared.channel);
      channel.postMessage(message);
      channel.close();
    }
  }

  /**
   * Has the worker flush or shut down one logger's queue, and if the logger `echoes`, waits for this thread's console
   * as well. Gives false too if no answer comes in time.
   */
  async ask(
    type: 'flush' | 'shutdown',
    loggerId: number,
    timeoutMs: number,
    echoes: boolean,
  ): Promise<boolean> {
    if (!this.hasWorker) return false;
    const reply = newReply();
    this.post({ type, loggerId, timeoutMs, reply });
    const waitMs = type === 'shutdown' ? timeoutMs + PRINTING_MS : timeoutMs;
    const written = echoes ? untilWritten(waitMs) : true;
    await keepingAlive(Atomics.waitAsync(reply, 0, PENDING, waitMs).value);
    return (await written) && Atomics.load(reply, 0) === YES;
  }

  /** Does what the exit does, without blocking: the collector may be a test's own, on this thread. */
  readonly settle = async (): Promise<void> => {
    runExitActions();
    if (!this.hasWorker) return;
    const reply = newReply();
    this.post({ type: 'exit', timeoutMs: EXIT_DELIVERY_MS, bySignal: false, reply });
    await keepingAlive(Atomics.waitAsync(reply, 0, PENDING, EXIT_TOTAL_MS).value);
  };

  /** Blocks until every record of the process is delivered or printed. All calls share one time limit. */
  finish(bySignal = false): void {
    if (!this.hasWorker) return;
    this.#exitStartedMs ??= uptimeMs();
    const spentMs = uptimeMs() - this.#exitStartedMs;
    const reply = newReply();
    this.post({ type: 'exit', timeoutMs: Math.max(0, this.#exitDeliveryMs - spentMs), bySignal, reply });
    Atomics.wait(reply, 0, PENDING, Math.max(0, EXIT_TOTAL_MS - spentMs));
  }

  #finishAtExit(): void {
    const die = (signal: NodeJS.Signals) => {
      runExitActions();
      this.finish(true);
      release?.();
      realProcess.kill(realProcess.pid, signal);
    };
    const release = isMainThread ? guardSignals(this.#shared, die) : undefined;
    // The first logger may be created in an exit handler.
    this.isExiting = isExiting();
    realProcess.on('exit', () => {
      this.isExiting = true;
      this.finish();
      // Synchronous code can reach its end without the event loop ever seeing the signal.
      const signal = Atomics.load(this.#shared.state, FATAL_SIGNAL);
      if (signal > 0) die(SIGNALS[signal - 1]);
    });
  }
}

function startWorker(shared: Shared): Thread {
  // The program's preloads and loaders have no business in this thread, and could log from it.
  const { NODE_OPTIONS: _, ...env } = process.env;
  // Node makes a pipe non-blocking when it first opens the stream. Without that, a reader that has
  // stopped would hold up the worker, and with it export and exit.
  void [realProcess.stdout, realProcess.stderr];
  // The worker shares it only if it exists by now.
  consoleState();
  const worker = new Worker(LANNER_WORKER_SOURCE, {
    eval: true,
    name: 'lanner',
    workerData: shared,
    execArgv: [],
    env,
  });
  worker.on('error', (error) => {
    Atomics.store(shared.state, RUNNING, NO);
    realProcess.emitWarning(`lanner: the export thread failed, so records are only printed: ${error}`);
  });
  // A thread that is terminated from outside has no chance to say so itself.
  worker.on('exit', () => Atomics.store(shared.state, RUNNING, NO));
  worker.unref();
  return worker;
}
