import type { Entry } from '../../checkpoints/entry.ts';
import type { QueueSettings } from '../node/protocol.ts';
import { CheckpointSender } from './checkpoint-sender.ts';
import type { Printer } from './printer.ts';

/** The checkpoint sender of each logger. One outlives its logger for as long as it has something to deliver. */
export class CheckpointSenders {
  readonly #byLogger = new Map<number, CheckpointSender>();
  readonly #released = new Set<CheckpointSender>();
  readonly #printer: Printer;

  constructor(printer: Printer) {
    this.#printer = printer;
  }

  open(loggerId: number, settings: QueueSettings): void {
    this.#byLogger.set(loggerId, new CheckpointSender(settings, this.#printer));
  }

  add(loggerId: number, entry: Entry, file: string | undefined): void {
    this.#byLogger.get(loggerId)?.add(entry, file);
  }

  release(loggerId: number): void {
    const sender = this.#byLogger.get(loggerId);
    if (sender) this.#released.add(sender);
    this.#byLogger.delete(loggerId);
    for (const released of this.#released) if (released.isIdle) this.#released.delete(released);
  }

  localRequests(): { bytes: Buffer }[] {
    return [...this.#byLogger.values(), ...this.#released].flatMap((sender) => sender.localRequests());
  }

  async flush(loggerId: number, timeoutMs: number): Promise<boolean> {
    return this.#byLogger.get(loggerId)?.flush(timeoutMs) ?? true;
  }

  async finish(timeoutMs: number): Promise<void> {
    await Promise.all(
      [...this.#byLogger.values(), ...this.#released].map((sender) => sender.flush(timeoutMs)),
    );
  }
}
