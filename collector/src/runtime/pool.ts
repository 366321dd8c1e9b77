import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';
import { MAX_WORKER_HEAP_MB } from '../limits.ts';
import { pause } from './pause.ts';

/** A thread holds some 15 MB, so one with nothing to do ends. */
const IDLE_MS = 30_000;

/** A quarter of the default. Tasks keep their data in typed arrays, which lie outside of it. */
const WORKER_YOUNG_MB = 12;

/** By name. Each is a pure function of data that can be cloned, and most also of a signal's description. */
type Tasks = Record<string, (input: never, description: never) => unknown>;

interface TaskOptions {
  /** These buffers are handed over without a copy where possible, and must not be used afterwards. */
  move?: Uint8Array[];
  /** Only its name crosses to the thread, which has the same description. */
  description?: { name: string };
}

type OptionsFor<Task> = Task extends (input: never) => unknown
  ? [options?: TaskOptions]
  : [options: TaskOptions & Required<Pick<TaskOptions, 'description'>>];

/** Worker threads with a queue of their own. Each kind of work has a pool, so that none waits for another. */
export class Pool<T extends Tasks> {
  readonly threads: number;
  readonly #threads: Piscina;

  /** `standing` threads are started at once and never end, which spares the first task a fifth of a second. */
  constructor(workerFile: string, threads: number, standing = 0) {
    this.threads = threads;
    this.#threads = new Piscina({
      filename: workerFile,
      minThreads: standing,
      maxThreads: threads,
      idleTimeout: IDLE_MS,
      recordTiming: false,
      resourceLimits: {
        maxOldGenerationSizeMb: MAX_WORKER_HEAP_MB,
        maxYoungGenerationSizeMb: WORKER_YOUNG_MB,
      },
      // A thread that waits on Atomics does not run its garbage collector's idle work.
      atomics: 'disabled',
    });
    // A thread that fails between tasks is replaced. One that fails in a task rejects that task.
    this.#threads.on('error', () => {});
  }

  run<Name extends keyof T>(
    name: Name,
    input: Parameters<T[Name]>[0],
    ...[options]: OptionsFor<T[Name]>
  ): Promise<ReturnType<T[Name]>> {
    const { move = [], description }: TaskOptions = options ?? {};
    const transferList = move.flatMap(({ buffer, byteLength }) =>
      buffer instanceof ArrayBuffer && buffer.byteLength === byteLength ? [buffer] : [],
    );
    return this.#threads.run({ name, input, signal: description?.name }, { transferList });
  }

  /** Keeps a thread ready until `signal` aborts, so that a task after a long quiet does not wait for one to start. */
  async keepAwake(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      this.#threads.run({ name: 'idle' }).catch(() => {});
      await pause(IDLE_MS / 2, signal);
    }
  }

  close(): Promise<void> {
    return this.#threads.destroy();
  }
}

/** Each thread compiles the code for itself, so a second one that shares a core costs more than it brings. */
export function openPools<T extends Tasks>(workerFile: string, isSearched: boolean) {
  const cores = availableParallelism();
  const pool = () => new Pool<T>(workerFile, Math.min(4, Math.max(1, cores >> 1)));
  const search = new Pool<T>(workerFile, Math.min(8, cores), Number(isSearched));
  return { receive: pool(), store: pool(), search, tail: pool(), forward: pool() };
}
