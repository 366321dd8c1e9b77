import type { Database } from '../database/database.ts';
import { MAX_TAIL_CATCH_UP_RECORDS, TARGET_MESSAGE_BYTES } from '../limits.ts';
import { pause } from '../runtime/pause.ts';
import type { Pool } from '../runtime/pool.ts';
import { toBatch } from '../store/batch.ts';
import { withoutRepeats } from '../store/message-keys.ts';
import { positionOf } from '../store/position.ts';
import { findProgress, type Progress } from '../store/progress.ts';
import type { SignalDescription } from '../store/signal-description.ts';
import { MESSAGE_FORMAT, type StreamMessage } from '../stream/message.ts';
import type { OtlpStream } from '../stream/otlp-stream.ts';
import { StreamReader } from '../stream/stream-reader.ts';
import { findPage } from './find-page.ts';
import type { History } from './history.ts';
import type { Filter } from './match.ts';
import type { Matched } from './match-batch.ts';
import { count } from './summaries/count.ts';
import type { QueryTasks } from './tasks.ts';

export interface TailParts {
  description: SignalDescription;
  stream: OtlpStream;
  /** Not the pool that searches use: a tail must not wait behind them. */
  sql: Database;
  pool: Pool<QueryTasks>;
  history: History;
}

export interface TailRequest {
  filter: Filter;
  /** The position to continue from. Without one the tail starts now. */
  after: number | undefined;
  /** Records a second. Of any more, the newest are kept. */
  rate: number;
}

/** Everything that matched up to `position`, since the step before. */
export interface TailStep extends Matched {
  position: number;
}

/** Under steady traffic, records are gathered this long into one event. */
const STEP_INTERVAL_MS = 25;
const RETRY_MS = 500;

/** How long the tail waits for Postgres to say whether a message is a repeat, before it shows it anyway. */
const REPEAT_CHECK_MS = 250;

/**
 * Follows the stream at the pace of its consumer, so a slow one costs no memory. What has left the stream
 * meanwhile comes from Postgres, by position, so the two sources meet with no gap and no repeat.
 */
export class Tail {
  /** Everything up to here has been given out. */
  position: number;
  readonly #parts: TailParts;
  readonly #request: TailRequest;
  readonly #signal: AbortSignal;
  #allowance: { records: number; at: number };

  private constructor(parts: TailParts, request: TailRequest, position: number, signal: AbortSignal) {
    this.#parts = parts;
    this.#request = request;
    this.#signal = signal;
    this.position = position;
    this.#allowance = { records: request.rate, at: performance.now() };
  }

  static async open(parts: TailParts, request: TailRequest, signal: AbortSignal): Promise<Tail> {
    const { prefix } = parts.description;
    void parts.pool.keepAwake(signal);
    const { epoch, stream } = await findProgress(parts.sql, prefix, parts.stream);
    // A position that lies ahead came from other data, such as a folder that was since deleted.
    const position = Math.min(request.after ?? Infinity, positionOf(epoch, stream.lastSequence));
    return new Tail(parts, request, position, signal);
  }

  /** Ends only when the signal aborts. While a server is away it waits, and then carries on where it was. */
  async *steps(): AsyncGenerator<TailStep> {
    const { prefix } = this.#parts.description;
    while (!this.#signal.aborted) {
      try {
        yield* this.#follow(await findProgress(this.#parts.sql, prefix, this.#parts.stream));
      } catch {
        await pause(RETRY_MS, this.#signal);
      }
    }
  }

  async *#follow({ epoch, storedSequence, stream }: Progress): AsyncGenerator<TailStep> {
    const epochStart = positionOf(epoch, 0);
    if (this.position < epochStart) yield await this.#fromHistory(epochStart + storedSequence);
    const from = {
      streamId: stream.id,
      after: this.position - epochStart,
      bufferBytes: TARGET_MESSAGE_BYTES,
    };
    const reader = await StreamReader.open(this.#parts.stream, from, this.#signal);
    try {
      for (let takenAt = -Infinity; ; ) {
        const messages = await reader.take(takenAt + STEP_INTERVAL_MS - performance.now());
        takenAt = performance.now();
        for (const run of unbrokenRuns(messages)) {
          const before = epochStart + run[0].sequence - 1;
          if (before > this.position) yield await this.#fromHistory(before);
          yield await this.#fromStream(epoch, run);
        }
      }
    } finally {
      reader.close();
    }
  }

  async #fromStream(epoch: number, messages: StreamMessage[]): Promise<TailStep> {
    const { description } = this.#parts;
    const { prefix } = description;
    const readable = messages.filter(({ format }) => format === MESSAGE_FORMAT);
    const checked = withoutRepeats(
      this.#parts.sql,
      prefix,
      epoch,
      readable,
      AbortSignal.timeout(REPEAT_CHECK_MS),
    );
    const batch = toBatch(epoch, await checked.catch(() => readable));
    const input = { batch, filter: this.#request.filter, limit: this.#allowedNow() };
    const matched = await this.#parts.pool.run('matchBatch', input, { move: [batch.bytes], description });
    return this.#advance(positionOf(epoch, messages[messages.length - 1].sequence), matched);
  }

  async #fromHistory(lastPosition: number): Promise<TailStep> {
    const { query, range } = this.#request.filter;
    const filter = { query, range: { ...range, afterPosition: this.position, lastPosition } };
    const limit = Math.max(1, Math.min(MAX_TAIL_CATCH_UP_RECORDS, this.#allowedNow()));
    const matched = await this.#parts.history.readCurrent(this.#signal, async (reading) => {
      const { records, next } = await findPage(reading, { filter, order: 'arrival', limit });
      const skipped = next ? (await count(reading, filter)).total - records.length : 0;
      return { records: records.reverse(), skipped };
    });
    return this.#advance(lastPosition, matched);
  }

  #allowedNow(): number {
    const { rate } = this.#request;
    if (rate === Infinity) return rate;
    const at = performance.now();
    const earned = (rate * (at - this.#allowance.at)) / 1000;
    this.#allowance = { records: Math.min(rate, this.#allowance.records + earned), at };
    return Math.max(0, Math.floor(this.#allowance.records));
  }

  #advance(position: number, { records, skipped }: Matched): TailStep {
    this.position = position;
    this.#allowance.records -= records.length;
    return { position, records, skipped };
  }
}

/** Sequence numbers jump where stored messages were removed before this tail came to them. */
function unbrokenRuns(messages: StreamMessage[]): StreamMessage[][] {
  const runs: StreamMessage[][] = [];
  for (const [number, message] of messages.entries()) {
    if (number > 0 && message.sequence === messages[number - 1].sequence + 1)
      runs[runs.length - 1].push(message);
    else runs.push([message]);
  }
  return runs;
}
