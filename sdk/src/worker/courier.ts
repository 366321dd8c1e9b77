import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { backoffAfter } from '@lanner/protocol/retry';
import type { Entry } from '../checkpoints/entry.ts';
import { BATCH_BYTES, STALL_MS } from '../limits.ts';
import { markSent, unsentIn } from '../node/checkpoint-files.ts';
import type { QueueSettings } from '../node/protocol.ts';
import { encodeCheckpoint } from '../otlp/encode-checkpoint.ts';
import { encodeRequest } from '../otlp/encode-request.ts';
import type { Printer } from './printer.ts';
import { Transport } from './transport.ts';

interface Parcel {
  entry: Entry;
  file: string | undefined;
}

/**
 * Brings one logger's checkpoints to the collector. They do not share its queue of records: they must never be
 * dropped to make room, are not printed, and only the newest of each name is worth sending.
 */
export class Courier {
  readonly #settings: QueueSettings;
  readonly #printer: Printer;
  readonly #waiting = new Map<string, Parcel>();
  #transport: Transport | undefined;
  #isRunning = false;
  #backoff = new AbortController();
  /** The end of the pause that the collector asked for. */
  #notBeforeMs = 0;
  #onRest: (() => void)[] = [];

  /** Starts with what earlier runs left unsent. */
  constructor(settings: QueueSettings, printer: Printer) {
    this.#settings = settings;
    this.#printer = printer;
    try {
      for (const { entry, file } of unsentIn(settings.checkpointFolder)) this.add(entry, file);
    } catch {
      // A folder that cannot be read is for `save` and `load` to report. A logger may never call them.
    }
  }

  get isIdle(): boolean {
    return !this.#isRunning;
  }

  add(entry: Entry, file: string | undefined): void {
    const earlier = this.#waiting.get(entry.name);
    if (earlier && BigInt(earlier.entry.version) > BigInt(entry.version)) return;
    this.#waiting.set(entry.name, { entry, file });
    if (!this.#isRunning) void this.#run();
  }

  /**
   * Tries now, and gives true once all is delivered or the collector has turned out to be away, since the files
   * then keep it for later. Gives false if the time runs out first.
   */
  flush(timeoutMs: number): Promise<boolean> {
    if (!this.#isRunning || performance.now() < this.#notBeforeMs) return Promise.resolve(true);
    this.#backoff.abort();
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, timeoutMs, false);
      this.#onRest.push(() => {
        clearTimeout(timer);
        resolve(true);
      });
    });
  }

  /** What is still to be delivered to a Lanner that this process may have started, a request for each. */
  localRequests(): { bytes: Buffer }[] {
    const { origin, autoStart } = this.#settings;
    return autoStart
      ? [...this.#waiting.values()].map(({ entry }) => ({
          bytes: encodeRequest(origin, encodeCheckpoint(entry)),
        }))
      : [];
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    // Lets the writes of one burst travel together.
    await new Promise(setImmediate);
    for (let failures = 0; this.#waiting.size > 0; ) {
      const stall = setTimeout(() => this.#rest(), STALL_MS);
      const retryAfterMs = await this.#deliver(this.#nextParcels());
      clearTimeout(stall);
      failures = retryAfterMs === undefined ? 0 : failures + 1;
      if (retryAfterMs === undefined) continue;
      this.#notBeforeMs = performance.now() + retryAfterMs;
      this.#backoff = new AbortController();
      this.#rest();
      const backoffMs = backoffAfter(failures);
      await sleep(retryAfterMs + backoffMs, undefined, { signal: this.#backoff.signal }).catch(() => {});
    }
    this.#isRunning = false;
    this.#rest();
  }

  #rest(): void {
    for (const notify of this.#onRest.splice(0)) notify();
  }

  #nextParcels(): Parcel[] {
    const parcels: Parcel[] = [];
    let size = 0;
    for (const parcel of this.#waiting.values()) {
      size += 256 + (parcel.entry.data?.length ?? 0);
      if (parcels.length > 0 && size > BATCH_BYTES) break;
      parcels.push(parcel);
    }
    return parcels;
  }

  /** Gives the least time to wait before trying these again, or undefined if they are done with. */
  async #deliver(parcels: Parcel[]): Promise<number | undefined> {
    const { origin, target } = this.#settings;
    this.#transport ??= new Transport(target);
    const records = Buffer.concat(parcels.map(({ entry }) => encodeCheckpoint(entry)));
    // A repeat changes nothing at the collector, so each attempt may have a key of its own.
    const outcome = await this.#transport.send(encodeRequest(origin, records), randomUUID());
    if (outcome.kind === 'unreachable') return 0;
    if (outcome.kind === 'busy') return outcome.retryAfterMs;
    if (outcome.kind === 'tooLarge' && parcels.length > 1) {
      const middle = parcels.length >> 1;
      return (await this.#deliver(parcels.slice(0, middle))) ?? this.#deliver(parcels.slice(middle));
    }
    const isStored = outcome.kind === 'accepted' && outcome.rejected === 0;
    if (!isStored && parcels.some(({ file }) => file)) {
      const { label } = this.#transport;
      this.#printer.warn(
        `checkpoints ${label}`,
        `${label} ${outcome.reason}; those checkpoints stay local until the next run`,
      );
    }
    for (const parcel of parcels) {
      if (isStored && parcel.file) markSent(parcel.file);
      if (this.#waiting.get(parcel.entry.name) === parcel) this.#waiting.delete(parcel.entry.name);
    }
    return undefined;
  }
}
