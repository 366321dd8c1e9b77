import type { Outcome } from '@lanner/protocol/retry';
import { backoffAfter } from '@lanner/protocol/retry';
import type { ReadableRecord } from '../../export/readable-record.ts';
import { MAX_REQUESTS, STALL_MS } from '../../limits.ts';
import { BATCH_BYTES, GATHER_MS } from './limits.ts';
import { type Address, post } from './post.ts';
import { clearInterval, clearTimeout, setInterval, setTimeout } from './timers.ts';

export interface PendingWrite {
  readonly record: ReadableRecord;
  readonly bytes: number;
}

interface Batch<P> {
  readonly pendings: P[];
  /** A collector knows a repeat only if the records and the key are both the same. */
  readonly key: string;
  isInFlight: boolean;
}

export interface OutboxEvents<P> {
  /** The collector is not taking records. They stay in the outbox. */
  onOutage(reason: string): void;
  /** These have left for good: stored, or refused for the reason given. */
  onSettled(pendings: P[], refusal: string | undefined): void;
}

type Timer = ReturnType<typeof setTimeout>;

/** Keeps parcels until a collector has answered for them. */
export class Outbox<P extends PendingWrite> {
  outage: string | undefined;
  count = 0;
  bytes = 0;
  readonly #address: Address;
  readonly #events: OutboxEvents<P>;
  readonly #waiting = new Set<P>();
  readonly #watchers = new Set<() => void>();
  #batches: Batch<P>[] = [];
  #inFlight = 0;
  #failures = 0;
  #timer: Timer | undefined;

  constructor(address: Address, events: OutboxEvents<P>) {
    this.#address = address;
    this.#events = events;
  }

  /** Oldest first. */
  get pendings(): P[] {
    return [...this.#batches.flatMap(({ pendings }) => pendings), ...this.#waiting];
  }

  /** The oldest parcel that is in no request yet. */
  get oldestWaiting(): P | undefined {
    return this.#waiting.values().next().value;
  }

  add(pending: P): void {
    this.#waiting.add(pending);
    this.count++;
    this.bytes += pending.bytes;
    this.#timer ??= later(() => this.send(), GATHER_MS);
  }

  /** Does nothing to a parcel that is already in a request. */
  withdraw(pending: P): void {
    if (this.#waiting.delete(pending)) this.#forget([pending]);
  }

  /** Sends now, as far as `maxRequests` at a time allow. */
  send(maxRequests = this.outage ? 1 : MAX_REQUESTS): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    while (this.#inFlight < maxRequests) {
      const batch = this.#batches.find(({ isInFlight }) => !isInFlight) ?? this.#seal();
      if (!batch) return;
      void this.#deliver(batch);
    }
  }

  /** Sends now, and gives true once it is empty, or in an outage if that is enough. False if time runs out. */
  drain(timeoutMs: number, isOutageEnough: boolean): Promise<boolean> {
    this.send();
    return new Promise((resolve) => {
      const end = (result: boolean) => {
        clearTimeout(timer);
        this.#watchers.delete(check);
        resolve(result);
      };
      const timer = setTimeout(() => end(isOutageEnough && this.outage !== undefined), timeoutMs);
      const check = () => (this.count === 0 || (isOutageEnough && this.outage)) && end(true);
      this.#watchers.add(check);
      // An outage that is being tried again may be over, so only a fresh failure ends the wait.
      if (this.count === 0) end(true);
    });
  }

  /** Gives up, and returns what was left. */
  clear(): P[] {
    const { pendings } = this;
    clearTimeout(this.#timer);
    this.#waiting.clear();
    this.#batches = [];
    this.#forget(pendings);
    return pendings;
  }

  #seal(): Batch<P> | undefined {
    const pendings: P[] = [];
    let bytes = 0;
    for (const pending of this.#waiting) {
      bytes += pending.bytes;
      if (pendings.length > 0 && bytes > BATCH_BYTES) break;
      this.#waiting.delete(pending);
      pendings.push(pending);
    }
    if (pendings.length === 0) return undefined;
    this.#batches.push(batchOf(pendings));
    return this.#batches.at(-1);
  }

  async #deliver(batch: Batch<P>): Promise<void> {
    batch.isInFlight = true;
    this.#inFlight++;
    // The exporter says nothing while it retries, so silence is the first sign of any outage.
    const stall = setInterval(() => this.#fail('is not taking records'), STALL_MS);
    const records = batch.pendings.map(({ record }) => record);
    const outcome = await post(this.#address, records, batch.key);
    clearInterval(stall);
    batch.isInFlight = false;
    this.#inFlight--;
    // A shutdown may have given the batch up in the meantime.
    if (this.#batches.includes(batch)) this.#conclude(batch, outcome);
  }

  #conclude(batch: Batch<P>, { kind, reason }: Outcome): void {
    if (kind === 'unreachable' || kind === 'busy') {
      clearTimeout(this.#timer);
      this.#timer = later(() => this.send(), backoffAfter(this.#failures++));
      this.#fail(reason);
      return;
    }
    this.outage = undefined;
    this.#failures = 0;
    const { pendings } = batch;
    const middle = kind === 'tooLarge' ? pendings.length >> 1 : 0;
    const halves = middle > 0 ? [pendings.slice(0, middle), pendings.slice(middle)].map(batchOf) : [];
    this.#batches.splice(this.#batches.indexOf(batch), 1, ...halves);
    if (middle === 0) {
      this.#forget(pendings);
      this.#events.onSettled(pendings, kind === 'accepted' ? undefined : reason);
    }
    this.send();
    for (const check of this.#watchers) check();
  }

  #fail(reason: string): void {
    if (this.count === 0) return;
    this.outage = reason;
    this.#events.onOutage(reason);
    for (const check of this.#watchers) check();
  }

  #forget(pendings: P[]): void {
    this.count -= pendings.length;
    for (const { bytes } of pendings) this.bytes -= bytes;
  }
}

function batchOf<P>(pendings: P[]): Batch<P> {
  // A page served over plain HTTP has no randomUUID.
  const key = Array.from(crypto.getRandomValues(new Uint32Array(4)), (word) => word.toString(16)).join('-');
  return { pendings, key, isInFlight: false };
}

/** Some edge runtimes allow no timer outside a request. The next record or flush then does the sending. */
function later(action: () => void, delayMs: number): Timer | undefined {
  try {
    return setTimeout(action, delayMs);
  } catch {
    return undefined;
  }
}
