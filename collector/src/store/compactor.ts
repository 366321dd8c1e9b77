import { isCorruption } from '../database/database.ts';
import { MAX_BLOCK_BYTES, MAX_BLOCK_RECORDS } from '../limits.ts';
import { messageOf } from '../runtime/log.ts';
import { Outage } from '../runtime/outage.ts';
import { pause } from '../runtime/pause.ts';
import { readBlocks, replaceBlocks } from './block-table.ts';
import { planMerges, type SmallBlock } from './compaction-plan.ts';
import { Reindexer, type ReindexerParts } from './reindexer.ts';

const PASS_INTERVAL_MS = 2000;

/** A service that has added no block for this long gets all of its small ones merged. */
const SETTLE_MS = 10_000;

/** While the writer is busy, a merge must remove this many blocks to be worth its time. */
const BUSY_FAN_IN = 16;

/** While the writer is busy, merges of a few large blocks, which gain little, wait, and others compress less. */
export type CompactorParts = ReindexerParts;

interface Group {
  partition: number;
  /** Names the partition and service. */
  key: string;
  last_position: number;
  blocks: SmallBlock[];
}

/** Merges small blocks. Each merge is one transaction, so a query sees either the parts or the whole. */
export class Compactor {
  readonly #parts: CompactorParts;
  readonly #damaged = new Set<number>();
  #lastGrowth = new Map<string, { position: number; at: number }>();
  /** The partitions that had nothing left to merge, each with the time of its last change then. */
  #finished = new Map<number, string>();

  constructor(parts: CompactorParts) {
    this.#parts = parts;
  }

  async run(signal: AbortSignal): Promise<void> {
    const outage = new Outage(this.#parts.log, 'Compacting again.');
    const reindexer = new Reindexer(this.#parts);
    for (let failures = 0; !signal.aborted; ) {
      try {
        await this.pass(SETTLE_MS, signal);
        await reindexer.pass(signal);
        failures = 0;
        outage.end();
      } catch (error) {
        // A short fault is the writer's to report.
        if (++failures > 30) outage.begin(`Cannot merge small blocks for now: ${messageOf(error)}.`);
      }
      await pause(PASS_INTERVAL_MS, signal);
    }
  }

  /** Looks at every service once, and returns the number of merges made. */
  async pass(settleMs: number, signal?: AbortSignal): Promise<number> {
    const { prefix } = this.#parts.description;
    const partitions = await this.#parts.sql<{ id: number; isOpen: boolean; version: string }[]>`
      select id, state = 'open' as "isOpen", changed_at::text as version from ${this.#parts.sql.unsafe(prefix)}partitions
      where state <> 'dropping'`;
    const changed = partitions.filter(({ id, version }) => this.#finished.get(id) !== version);
    const groups = changed.length > 0 ? await this.#smallBlocks(changed.map(({ id }) => id)) : [];
    const finished = new Map(partitions.map(({ id, version }) => [id, version]));
    const openId = partitions.find(({ isOpen }) => isOpen)?.id;
    const now = performance.now();
    const growth = new Map<string, { position: number; at: number }>();
    let merged = 0;
    for (const { partition, key, last_position: position, blocks } of groups) {
      const before = this.#lastGrowth.get(key);
      const at = before?.position === position ? before.at : now;
      growth.set(key, { position, at });
      const sound = blocks.filter(({ id }) => !this.#damaged.has(id));
      if (planMerges(sound, true).length > 0) finished.delete(partition);
      for (const merge of planMerges(sound, partition !== openId || now - at >= settleMs)) {
        if (signal?.aborted) return merged;
        if (merge.length < BUSY_FAN_IN && this.#parts.isBusy?.()) continue;
        if (await this.#merge(partition, merge)) merged++;
      }
    }
    this.#lastGrowth = growth;
    this.#finished = finished;
    return merged;
  }

  #smallBlocks(partitions: number[]): Promise<Group[]> {
    const { prefix } = this.#parts.description;
    return this.#parts.sql<Group[]>`
      select partition, partition || ' ' || encode(sha256(service), 'hex') as key, max(last_position) as last_position,
        json_agg(json_build_object('id', id, 'recordCount', record_count, 'rawBytes', raw_bytes)
          order by first_position, id) as blocks
      from ${this.#parts.sql.unsafe(prefix)}blocks
      where partition = any(${partitions}::integer[])
        and record_count < ${MAX_BLOCK_RECORDS / 2} and raw_bytes < ${MAX_BLOCK_BYTES / 2}
      group by partition, service having count(*) > 1`;
  }

  async #merge(partition: number, blocks: SmallBlock[]): Promise<boolean> {
    const { sql, pool, log, description } = this.#parts;
    const { prefix } = description;
    const ids = blocks.map(({ id }) => id);
    const parts = await readBlocks(sql, prefix, { partition, ids }).catch((error) => {
      if (!isCorruption(error)) throw error;
      for (const id of ids) this.#damaged.add(id);
      log.warn(
        `One of the blocks ${ids.join(', ')} cannot be read, and they are left as they are: ${messageOf(error)}.`,
      );
      return [];
    });
    if (parts.length < ids.length) return false;
    const purpose = this.#parts.isBusy?.() ? 'storage' : 'archive';
    const result = await pool.run('mergeBlocks', { parts, purpose }, { description });
    if ('blocks' in result) return replaceBlocks(sql, prefix, { partition, ids }, result.blocks);
    const { id } = parts[result.damaged];
    this.#damaged.add(id);
    log.warn(`Block ${id} cannot be read, and is left as it is: ${result.reason}.`);
    return false;
  }
}
