import type { DropCause } from '@lanner/protocol/api-types';
import { MiB, STORED_MESSAGE_OVERHEAD_BYTES } from '../limits.ts';
import type { StreamMessage } from '../stream/message.ts';
import type { OtlpStream } from '../stream/otlp-stream.ts';
import { isIntact, lastArrivedBy } from '../stream/rollback.ts';
import { StreamReader } from '../stream/stream-reader.ts';
import type { Ledger } from './ledger.ts';
import type { Entry, Ledgers } from './ledgers.ts';

export interface BacklogParts {
  stream: OtlpStream;
  ledgers: Ledgers;
  onDrop(cause: DropCause, records: number): void;
}

/** A full backlog is cut back to this share of its limit, so that it is not cut for every message. */
const SHED_TO = 0.95;

/**
 * The messages that one target has yet to get. They stay in the stream, which all targets share; this keeps
 * the count of them. Each step ignores a message that it has had already, so several readers may feed it.
 */
export class Backlog {
  readonly ledger: Ledger;
  /** The last message of the batch that is on its way, or 0. */
  inFlightThrough = 0;
  savedAt = performance.now();
  readonly #parts: BacklogParts;
  #revision: number;
  #saving: Promise<void> = Promise.resolve();

  private constructor(parts: BacklogParts, { ledger, revision }: Entry) {
    this.#parts = parts;
    this.ledger = ledger;
    this.#revision = revision;
  }

  /** Takes a ledger up, and makes it agree with the stream as that is now. */
  static async open(parts: BacklogParts, entry: Entry): Promise<Backlog> {
    // Asked after the ledger was read, so that the stream cannot seem to lag behind it by mistake.
    const state = await parts.stream.state();
    const backlog = new Backlog(parts, entry);
    const { ledger } = entry;
    const arrival = BigInt(ledger.doneArrivalNs);
    backlog.loseAdrift();
    const isSameStream = ledger.streamId === state.id;
    if (!isSameStream || !(await isIntact(parts.stream, state, ledger.done, arrival))) {
      const done = isSameStream ? await lastArrivedBy(parts.stream, state, arrival) : 0;
      const doneArrivalNs = String((await parts.stream.arrivalOf(done)) ?? 0n);
      Object.assign(ledger, { streamId: state.id, done, doneArrivalNs, sending: done, counted: done });
    }
    ledger.done = Math.max(ledger.done, state.firstSequence - 1);
    ledger.counted = Math.max(ledger.done, Math.min(ledger.counted, state.lastSequence));
    ledger.sending = Math.min(ledger.sending, state.lastSequence);
    backlog.#writeOffMissing();
    return backlog;
  }

  /** Reads on from `after`. */
  read(after: number, bufferBytes: number, signal: AbortSignal, headersOnly?: true): Promise<StreamReader> {
    const from = { streamId: this.ledger.streamId, after, bufferBytes, headersOnly };
    return StreamReader.open(this.#parts.stream, from, signal);
  }

  /** Counts a message in. */
  add(message: StreamMessage): void {
    const { ledger } = this;
    if (message.sequence <= ledger.counted) return;
    ledger.counted = message.sequence;
    ledger.backlog.records += message.records;
    ledger.backlog.bytes += message.size + STORED_MESSAGE_OVERHEAD_BYTES;
  }

  /** Counts the oldest message out. False if that was done before. */
  remove(message: StreamMessage): boolean {
    const { ledger } = this;
    if (message.sequence <= ledger.done) return false;
    this.add(message);
    ledger.done = message.sequence;
    ledger.doneArrivalNs = String(message.arrivedNs);
    ledger.backlog.records = Math.max(0, ledger.backlog.records - message.records);
    ledger.backlog.bytes = Math.max(0, ledger.backlog.bytes - message.size - STORED_MESSAGE_OVERHEAD_BYTES);
    this.#writeOffMissing();
    return true;
  }

  drop(cause: DropCause, records: number): void {
    if (records === 0) return;
    this.ledger.dropped[cause] = (this.ledger.dropped[cause] ?? 0) + records;
    this.#parts.onDrop(cause, records);
  }

  loseAdrift(): void {
    this.drop('backlog_full', this.ledger.adrift);
    this.ledger.adrift = 0;
  }

  /** Counts in all that has arrived, up to message `last`. */
  async addThrough(last: number, signal: AbortSignal): Promise<void> {
    const { ledger } = this;
    await this.#scan(
      ledger.counted,
      () => ledger.counted < last,
      (message) => this.add(message),
      signal,
    );
  }

  /** Drops the oldest messages if the backlog is past its limit, and says whether it was. */
  async shed(signal: AbortSignal): Promise<boolean> {
    const { ledger } = this;
    if (ledger.backlog.bytes <= ledger.maxBacklogBytes) return false;
    const isTooLarge = (): boolean => ledger.backlog.bytes > ledger.maxBacklogBytes * SHED_TO;
    const dropOne = (message: StreamMessage): void => {
      if (!this.remove(message)) return;
      if (message.sequence <= this.inFlightThrough) ledger.adrift += message.records;
      else this.drop('backlog_full', message.records);
    };
    await this.#scan(ledger.done, isTooLarge, dropOne, signal);
    return true;
  }

  /** Rejects with a `SupersededError` when another process has taken the ledger. After a failure, all later ones fail. */
  save(): Promise<void> {
    this.savedAt = performance.now();
    this.#saving = this.#saving.then(async () => {
      this.#revision = await this.#parts.ledgers.put({ ledger: this.ledger, revision: this.#revision });
    });
    return this.#saving;
  }

  async #scan(
    after: number,
    goesOn: () => boolean,
    visit: (message: StreamMessage) => void,
    signal: AbortSignal,
  ): Promise<void> {
    if (!goesOn()) return;
    const reader = await this.read(after, MiB, signal, true);
    try {
      while (goesOn()) for (const message of await reader.take()) if (goesOn()) visit(message);
    } finally {
      reader.close();
    }
  }

  /** What is still counted when no message is left was taken out of the stream by something else. */
  #writeOffMissing(): void {
    const { ledger } = this;
    if (ledger.done < ledger.counted) return;
    this.drop('lost', ledger.backlog.records);
    ledger.backlog = { records: 0, bytes: 0 };
  }
}
