import type { Entry } from '../../checkpoints/entry.ts';
import type { Origin } from '../../export/encode-request.ts';
import type { Look } from '../../settings/look.ts';
import type { ConsoleMode, Overflow } from '../../settings/options.ts';
import type { AutoStart } from './auto-start.ts';
import type { Target } from './environment.ts';

/** A word of shared memory that the worker sets once. Unlike a message, it reaches a blocked thread. */
export type Reply = Int32Array<SharedArrayBuffer>;
export const PENDING = 0;
export const YES = 1;
export const NO = 2;

export function newReply(): Reply {
  return new Int32Array(new SharedArrayBuffer(4));
}

export interface QueueSettings {
  readonly service: string;
  readonly origin: Origin;
  readonly target: Target;
  readonly console: ConsoleMode;
  readonly look: Look;
  readonly file?: FileSettings | undefined;
  readonly capacity: number;
  readonly overflow: Overflow;
  readonly workerIntervalMs: number;
  readonly checkpointFolder: string;
  readonly autoStart: AutoStart | undefined;
}

/** Travels through the ring as JSON, under the logger's id negated, and so keeps its place among the records. */
export type Notice = { look: Look } | { status: string } | { clearFile: true };

/** From a logging thread to the worker. */
export type Message =
  | { type: 'attach'; threadId: number; ring: SharedArrayBuffer }
  | { type: 'threadEnded'; threadId: number }
  | { type: 'open'; loggerId: number; threadId: number; settings: QueueSettings; tally: SharedArrayBuffer }
  | { type: 'flush' | 'shutdown'; loggerId: number; timeoutMs: number; reply: Reply }
  | { type: 'checkpoint'; loggerId: number; entry: Entry; file: string | undefined }
  | { type: 'collected'; loggerId: number }
  | { type: 'exit'; timeoutMs: number; bySignal: boolean; reply: Reply };

/** What every thread of the process knows about the worker. */
export interface Shared {
  /** The BroadcastChannel on which threads other than the worker's parent reach it. */
  readonly channel: string;
  readonly state: Int32Array<SharedArrayBuffer>;
  readonly watchSignals: boolean;
}

export const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

// Words of `Shared.state`.
/** `PENDING` while the worker starts, `YES` while it runs, `NO` once it has ended. */
export const RUNNING = 0;
export const LAST_ID = 1;
/** 1 + the index in `SIGNALS` of the signal that is ending the process. */
export const FATAL_SIGNAL = 2;
/** A word for each of `SIGNALS`: 1 while the program has no handler of its own for it. */
export const UNHANDLED = 3;
export const STATE_BYTES = 4 * (UNHANDLED + SIGNALS.length);

/** Names a function on the main thread's global object that removes the SDK's signal listeners. */
export function releaseKey(shared: Shared): string {
  return `${shared.channel}.release`;
}

export interface FileSettings {
  /** Absolute. */
  readonly path: string;
  readonly append: boolean;
  readonly flushEvery: number;
  readonly flushDelayMs: number;
}
