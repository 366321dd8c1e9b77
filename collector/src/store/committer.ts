import { writeCheckpoints } from '../checkpoints/table.ts';
import { type Database, isDataError, type Transaction, writeDurably } from '../database/database.ts';
import { type Log, messageOf } from '../runtime/log.ts';
import type { Pool } from '../runtime/pool.ts';
import type { Rate } from '../runtime/rate.ts';
import type { StreamMessage } from '../stream/message.ts';
import { arrivalMsOf, toBatch } from './batch.ts';
import { appendBlocks } from './block-table.ts';
import { claimKeys, withoutRepeats } from './message-keys.ts';
import type { Limits } from './partitions.ts';
import { formatPosition, positionOf } from './position.ts';
import type { Progress } from './progress.ts';
import type { SealedBatch } from './seal.ts';
import type { SignalDescription } from './signal-description.ts';
import type { StoreTasks } from './tasks.ts';

/** Another writer has stored these messages. */
export class OvertakenError extends Error {}

class RepeatedKeyError extends Error {}

/** What is to be stored, or why the messages could not be read. */
export type Sealed = SealedBatch | { failure: unknown };

export interface CommitterParts {
  description: SignalDescription;
  sql: Database;
  pool: Pool<StoreTasks>;
  log: Log;
  /** Counts the records that are stored. */
  rate: Rate;
  limits: Limits;
}

/**
 * Stores messages in stream order. Each transaction also moves the epoch's position, and only from where this
 * committer last left it. So a message is stored once, however often it is read and by however many writers.
 */
export class Committer {
  readonly #parts: CommitterParts;
  readonly #epoch: number;
  #sequence: number;

  constructor(parts: CommitterParts, { epoch, storedSequence }: Progress) {
    this.#parts = parts;
    this.#epoch = epoch;
    this.#sequence = storedSequence;
  }

  /** The CPU's part, which may run ahead of `commit` and beside other calls. It never rejects. */
  async seal(messages: StreamMessage[]): Promise<Sealed> {
    try {
      const batch = toBatch(this.#epoch, messages);
      return await this.#parts.pool.run('sealBatch', batch, {
        move: [batch.bytes],
        description: this.#parts.description,
      });
    } catch (failure) {
      return { failure };
    }
  }

  /** Rejects only for faults that may pass. Messages that can never be stored are found and set aside. */
  async commit(messages: StreamMessage[], sealed: Sealed): Promise<void> {
    const refusal = await this.#tryStore(messages, sealed);
    if (!refusal) return;
    if (messages.length === 1) return this.#setAside(messages[0], refusal.failure);
    const middle = messages.length >> 1;
    for (const half of [messages.slice(0, middle), messages.slice(middle)]) {
      await this.commit(half, await this.seal(half));
    }
  }

  /** Moves the position past all of `covered`. Once repeats were found among them, `fresh` are the others. */
  async #tryStore(
    covered: StreamMessage[],
    sealed: Sealed,
    fresh?: StreamMessage[],
  ): Promise<{ failure: unknown } | undefined> {
    const { prefix } = this.#parts.description;
    if ('failure' in sealed) return sealed;
    const last = covered[covered.length - 1];
    try {
      await this.#advanceTo(last, async (tx) => {
        if (!(await claimKeys(tx, prefix, this.#epoch, fresh ?? covered))) throw new RepeatedKeyError();
        await appendBlocks(tx, prefix, this.#parts.limits, sealed.blocks, new Date(arrivalMsOf(last)));
        await writeCheckpoints(tx, sealed.checkpoints);
      });
      for (const { recordCount } of sealed.blocks) this.#parts.rate.add(recordCount);
      return undefined;
    } catch (failure) {
      if (isDataError(failure)) return { failure };
      if (!(failure instanceof RepeatedKeyError) || fresh) throw failure;
    }
    const others = await withoutRepeats(this.#parts.sql, prefix, this.#epoch, covered);
    return this.#tryStore(covered, await this.seal(others), others);
  }

  async #setAside(message: StreamMessage, failure: unknown): Promise<void> {
    const { prefix } = this.#parts.description;
    // A worker that cannot even seal nothing is at fault itself. And one that died may do better next time.
    const probe = await this.seal([]);
    if ('failure' in probe) throw probe.failure;
    if (!(await this.#tryStore([message], await this.seal([message])))) return;

    const position = positionOf(this.#epoch, message.sequence);
    const reason = messageOf(failure).replaceAll('\0', '');
    await this.#advanceTo(message, async (tx) => {
      await tx`
        insert into ${tx.unsafe(prefix)}set_aside
        values (${position}, ${new Date(arrivalMsOf(message))}, ${reason}, ${message.data})`;
    });
    this.#parts.log.warn(
      `Message ${formatPosition(position)} cannot be stored: ${reason}. It is kept in the table ${prefix}set_aside.`,
    );
  }

  async #advanceTo(last: StreamMessage, write: (tx: Transaction) => Promise<void>): Promise<void> {
    const { prefix } = this.#parts.description;
    await writeDurably(this.#parts.sql, async (tx) => {
      const { count } = await tx`
        update ${tx.unsafe(prefix)}epochs set stored_sequence = ${last.sequence}, stored_arrival_ns = ${String(last.arrivedNs)}
        where epoch = ${this.#epoch} and stored_sequence = ${this.#sequence}`;
      if (count === 0) throw new OvertakenError();
      await write(tx);
    });
    this.#sequence = last.sequence;
  }
}
