import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { backoffAfter } from '@lanner/protocol/retry';
import type { Entry } from '../../checkpoints/entry.ts';
import { encodeCheckpoint } from '../../export/encode-checkpoint.ts';
import { encodeRequest } from '../../export/encode-request.ts';
import { BATCH_BYTES, STALL_MS } from '../../limits.ts';
import { markSent, unsentIn } from '../node/checkpoint-files.ts';
import type { QueueSettings } from '../node/protocol.ts';
import type { Printer } from './printer.ts';
import { Transport } from './transport.ts';

interface PendingWrite {
  entry: Entry;
  file: string | undefined;
}

/**
 * Brings one logger's checkpoints to the collector. They do not share its queue of records: they must never be
 * dropped to make room, are not printed, and only the newest of each name is worth sending.
 */
export class CheckpointSender {
  readonly #settings: QueueSettings;
  readonly #printer: Printer;
  readonly #waiting = new Map<string, PendingWrite>();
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
      const retryAfterMs = await this.#deliver(this.#nextPendingWrites());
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

  #nextPendingWrites(): PendingWrite[] {
    const pendings: PendingWrite[] = [];
    let size = 0;
    for (const pending of this.#waiting.values()) {
      size += 256 + (pending.entry.data?.length ?? 0);
      if (pendings.length > 0 && size > BATCH_BYTES) break;
      pendings.push(pending);
    }
    return pendings;
  }

  /** Gives the least time to wait before trying these again, or undefined if they are done with. */
  async #deliver(pendings: PendingWrite[]): Promise<number | undefined> {
    const { origin, target } = this.#settings;
    this.#transport ??= new Transport(target);
    const records = Buffer.concat(pendings.map(({ entry }) => encodeCheckpoint(entry)));
    // A repeat changes nothing at the collector, so each attempt may have a key of its own.
    const outcome = await this.#transport.send(encodeRequest(origin, records), randomUUID());
    if (outcome.kind === 'unreachable') return 0;
    if (outcome.kind === 'busy') return outcome.retryAfterMs;
    if (outcome.kind === 'tooLarge' && pendings.length > 1) {
      const middle = pendings.length >> 1;
      return (await this.#deliver(pendings.slice(0, middle))) ?? this.#deliver(pendings.slice(middle));
    }
    const isStored = outcome.kind === 'accepted' && outcome.rejected === 0;
    if (!isStored && pendings.some(({ file }) => file)) {
      const { label } = this.#transport;
      this.#printer.warn(
        `checkpoints ${label}`,
        `${label} ${outcome.reason}; those checkpoints stay local until the next run`,
      );
    }
    for (const pending of pendings) {
      if (isStored && pending.file) markSent(pending.file);
      if (this.#waiting.get(pending.entry.name) === pending) this.#waiting.delete(pending.entry.name);
    }
    return undefined;
  }
}
