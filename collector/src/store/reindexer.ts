import { INDEX_VERSION } from '../block/contents.ts';
import { type Database, isCorruption } from '../database/database.ts';
import { type Log, messageOf } from '../runtime/log.ts';
import type { Pool } from '../runtime/pool.ts';
import { readBlocks, replaceBlocks, replaceIndex } from './block-table.ts';
import type { SignalDescription } from './signal-description.ts';
import type { StoreTasks } from './tasks.ts';

/** The most blocks in one pass, which keeps a thread for about a second. While the writer is busy a pass takes one. */
const BLOCKS_PER_PASS = 32;

export interface ReindexerParts {
  description: SignalDescription;
  /** Whether the writer needs the processor. */
  isBusy?(): boolean;
  sql: Database;
  pool: Pool<StoreTasks>;
  log: Log;
}

/** Brings blocks that were indexed by earlier rules up to date, newest first, so that queries can skip them again. */
export class Reindexer {
  readonly #parts: ReindexerParts;
  readonly #damaged: number[] = [];
  /** The partitions that had no such block, each with the time of its last change then. */
  #finished = new Map<number, string>();
  #lastPartition: number | undefined;

  constructor(parts: ReindexerParts) {
    this.#parts = parts;
  }

  /** Returns the number of blocks that it has brought up to date. */
  async pass(signal?: AbortSignal): Promise<number> {
    const { prefix } = this.#parts.description;
    const { sql, isBusy } = this.#parts;
    const partitions = await sql<{ id: number; version: string; awaitsPacking: boolean }[]>`
      select id, changed_at::text as version, state = 'closed' and not packed as "awaitsPacking"
      from ${sql.unsafe(prefix)}partitions where state <> 'dropping' order by place desc, id desc`;
    const changed = partitions.filter(({ id, version }) => this.#finished.get(id) !== version);
    // Dead rows count toward the size limit. Left in many partitions at once, they would push old logs out.
    const unpacked = partitions.find(({ id, awaitsPacking }) => id === this.#lastPartition && awaitsPacking);
    this.#finished = new Map([...this.#finished].filter(([id]) => partitions.some((each) => each.id === id)));
    for (const { id: partition, version } of changed) {
      if (unpacked && partition !== unpacked.id) continue;
      const blocks = await sql<{ id: number }[]>`
        select id from ${sql.unsafe(prefix)}blocks
        where partition = ${partition} and index_version < ${INDEX_VERSION} and id <> all(${this.#damaged}::bigint[])
        order by last_position desc limit ${isBusy?.() ? 1 : BLOCKS_PER_PASS}`;
      if (blocks.length === 0) {
        this.#finished.set(partition, version);
        continue;
      }
      this.#lastPartition = partition;
      let done = 0;
      for (const { id } of blocks) if (!signal?.aborted && (await this.#reindex(partition, id))) done++;
      return done;
    }
    return 0;
  }

  async #reindex(partition: number, id: number): Promise<boolean> {
    const { sql, pool, description } = this.#parts;
    const { prefix } = description;
    const rows = { partition, ids: [id] };
    try {
      const [parts] = await readBlocks(sql, prefix, rows);
      if (!parts) return false;
      const result = await pool.run('reindexBlock', parts, { description });
      if ('index' in result) return await replaceIndex(sql, prefix, rows, result.index);
      if ('blocks' in result) return await replaceBlocks(sql, prefix, rows, result.blocks);
      this.#leave(id, result.reason);
    } catch (error) {
      if (!isCorruption(error)) throw error;
      this.#leave(id, messageOf(error));
    }
    return false;
  }

  #leave(id: number, reason: string): void {
    this.#damaged.push(id);
    this.#parts.log.warn(`Block ${id} cannot be read, and keeps its old index: ${reason}.`);
  }
}
