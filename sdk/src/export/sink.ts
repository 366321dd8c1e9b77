import type { Entry } from '../checkpoints/entry.ts';
import type { Attributes, Emit } from '../record/log-record.ts';
import type { Counts } from '../record/stats.ts';
import type { Look } from '../settings/look.ts';

/** All that a `Logger` knows about where its records go. A logger and its children share one. */
export interface Sink {
  /** Returns an `Emit` that adds `bindings` to each record. Their values are already snapshots. */
  bind(bindings: Attributes): Emit;
  /** Delivers a write to a checkpoint. It is no log record: it is neither printed nor counted. */
  sendCheckpoint(entry: Entry, file: string | undefined): void;
  flush(timeoutMs: number): Promise<boolean>;
  /** Called once. */
  shutdown(timeoutMs: number): Promise<boolean>;
  counts(): Counts;
  /** Changes how the records from now on are shown. */
  setLook?(look: Look): void;
  /** Redraws a progress bar where records are being printed, or with `''` removes it. It is no record. */
  showStatus?(text: string): void;
  /** True if the sink writes the logger's file itself. */
  readonly writesFile?: boolean;
  /** Empties that file after the records so far. Gives false if the sink no longer writes it. */
  clearFile?(): boolean;
}

/** What a call throws under `overflow: 'raise'`. */
export function queueFull(service: string): Error {
  const message = `lanner: the queue of ${JSON.stringify(service)} is full; await flush() or raise queueSize`;
  return Object.assign(new Error(message), { code: 'LANNER_QUEUE_FULL' });
}
