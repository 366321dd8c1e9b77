import type { Entry } from '../checkpoints/entry.ts';
import type { QueueSettings } from '../node/protocol.ts';
import { Courier } from './courier.ts';
import type { Printer } from './printer.ts';

/** The courier of each logger. One outlives its logger for as long as it has something to deliver. */
export class Couriers {
  readonly #byLogger = new Map<number, Courier>();
  readonly #released = new Set<Courier>();
  readonly #printer: Printer;

  constructor(printer: Printer) {
    this.#printer = printer;
  }

  open(loggerId: number, settings: QueueSettings): void {
    this.#byLogger.set(loggerId, new Courier(settings, this.#printer));
  }

  add(loggerId: number, entry: Entry, file: string | undefined): void {
    this.#byLogger.get(loggerId)?.add(entry, file);
  }

  release(loggerId: number): void {
    const courier = this.#byLogger.get(loggerId);
    if (courier) this.#released.add(courier);
    this.#byLogger.delete(loggerId);
    for (const released of this.#released) if (released.isIdle) this.#released.delete(released);
  }

  localRequests(): { bytes: Buffer }[] {
    return [...this.#byLogger.values(), ...this.#released].flatMap((courier) => courier.localRequests());
  }

  async flush(loggerId: number, timeoutMs: number): Promise<boolean> {
    return this.#byLogger.get(loggerId)?.flush(timeoutMs) ?? true;
  }

  async finish(timeoutMs: number): Promise<void> {
    await Promise.all(
      [...this.#byLogger.values(), ...this.#released].map((courier) => courier.flush(timeoutMs)),
    );
  }
}
