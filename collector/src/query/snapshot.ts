import { LEVELS } from '@lanner/protocol/otlp';
import { type BlockParts, partsOf } from '../block/block.ts';
import type { Extent } from '../block/directory.ts';
import type { BlockSummary } from '../block/encode.ts';
import { reclaimAfter } from '../bytes/reclaim.ts';
import type { Database, Transaction } from '../database/database.ts';
import { MAX_SCAN_BLOCKS } from '../limits.ts';
import { storedPosition } from '../store/progress.ts';
import { HAS_DOUBTFUL_COUNTS } from './candidates.ts';

export interface StoredBlock extends BlockSummary {
  id: number;
  partition: number;
  directory: Buffer;
  dataBytes: number;
}

export type ByteRange = Pick<Extent, 'start' | 'length'>;

export const BLOCK_ORDER = {
  desc: 'order by last_ms desc',
  asc: 'order by first_ms',
  arrival: 'order by last_position desc',
  any: '',
};

/** Reading a short gap between two columns costs less than asking for each alone. Postgres's chunks are this long. */
const MAX_GAP_BYTES = 2000;

/** Only a prepared statement gets its bytes as they are, and not as hex. */
const PREPARED = { prepare: true, simple: false };

/** The blocks as they were at one moment. A merge that commits meanwhile is unseen, so no record shows twice. */
export class Snapshot {
  /** Every message up to this position is in the snapshot, and none after it. */
  readonly position: Promise<number>;
  readonly signal: AbortSignal;
  readonly #tx: Transaction;
  readonly #prefix: string;
  readonly #isSound: string;
  #cursors = 0;

  private constructor(
    tx: Transaction,
    prefix: string,
    position: Promise<number>,
    without: number[],
    signal: AbortSignal,
  ) {
    this.#isSound = without.length > 0 ? `id not in (${without.join()})` : 'true';
    this.#tx = tx;
    this.#prefix = prefix;
    this.position = position;
    this.signal = signal;
  }

  /** The blocks whose ids are in `without` are never touched. */
  static use<T>(
    sql: Database,
    prefix: string,
    without: number[],
    signal: AbortSignal,
    read: (snapshot: Snapshot) => Promise<T>,
  ): Promise<T> {
    // In a flood each trip to Postgres waits for a core. So `read` waits for no set-up, and its caller for no commit.
    return new Promise((resolve, reject) => {
      const run = async (tx: Transaction): Promise<void> => {
        const position = Promise.all([
          // Before the snapshot is taken, so that no partition with blocks that it sees can be dropped under it.
          // Without "only" it would also lock one that is being dropped, and either keep it or queue behind the drop.
          tx`lock table only ${tx.unsafe(prefix)}blocks in access share mode`.signal(signal).execute(),
          // Compiling the bloom probes would take longer than running them.
          tx`set local jit = off`.execute(),
          storedPosition(tx, prefix),
        ]).then(([, , stored]) => stored);
        position.catch(() => {});
        const result = await read(new Snapshot(tx, prefix, position, without, signal));
        await position;
        resolve(result);
      };
      sql.begin('isolation level repeatable read read only', run).signal(signal).catch(reject);
    });
  }

  /** A replica does not wait for that lock. False if it has taken a partition away before this could read it. */
  async isWhole(): Promise<boolean> {
    const gone = await this.#tx`
      select from ${this.#tx.unsafe(this.#prefix)}partitions
      where state <> 'dropping' and pg_partition_root(to_regclass('${this.#tx.unsafe(this.#prefix)}blocks_' || id)) is null`.signal(
      this.signal,
    );
    return gone.length === 0;
  }

  /** Lists blocks a few at a time, so that a query which needs only the newest never lists the rest. */
  async *blocks(condition: string, order: keyof typeof BLOCK_ORDER): AsyncGenerator<StoredBlock> {
    const cursor = `blocks_${this.#cursors++}`;
    const declared = this.#tx
      .unsafe(`
      declare ${cursor} no scroll cursor for
      select id, partition, format, service, directory, octet_length(data) as "dataBytes",
        index_version as "indexVersion", may_have_body_fields as "mayHaveBodyFields",
        record_count as "recordCount", raw_bytes as "rawBytes", first_ms as "firstMs", last_ms as "lastMs",
        first_position as "firstPosition", last_position as "lastPosition", level_counts as "levelCounts"
      from ${this.#prefix}blocks where ${this.#isSound} and (${condition}) ${BLOCK_ORDER[order]}`)
      .signal(this.signal)
      .execute();
    for (let count = order === 'any' ? 1024 : MAX_SCAN_BLOCKS / 2; ; count = Math.min(1024, count * 4)) {
      const [, rows] = await Promise.all([
        declared,
        this.#tx
          .unsafe<(Omit<StoredBlock, 'service'> & { service: Buffer })[]>(
            `fetch ${count} from ${cursor}`,
            [],
            PREPARED,
          )
          .signal(this.signal),
      ]);
      for (const row of rows) yield { ...row, service: row.service.toString() };
      if (rows.length < count) return;
    }
  }

  /** The records of these blocks, by service and level. Those of blocks with doubtful counts are summed apart. */
  async totals(
    condition: string,
  ): Promise<(Pick<BlockSummary, 'service' | 'levelCounts'> & { isDoubtful: boolean })[]> {
    const sums = LEVELS.map((_, rank) => `sum(level_counts[${rank + 1}])`);
    const rows = await this.#tx
      .unsafe(
        `select service, ${HAS_DOUBTFUL_COUNTS}, ${sums} from ${this.#prefix}blocks
        where ${this.#isSound} and (${condition}) group by 1, 2`,
      )
      .values()
      .signal(this.signal);
    return rows.map(([service, isDoubtful, ...levelCounts]) => ({
      service: String(service),
      isDoubtful,
      levelCounts,
    }));
  }

  /** Fetches parts of the data of several blocks at once. Each block's ranges are in rising order. */
  async fetch(wanted: { block: StoredBlock; byteRanges: ByteRange[] }[]): Promise<BlockParts[]> {
    const parts = wanted.map(({ block }) => partsOf(block, []));
    const pieces = wanted.flatMap(({ block, byteRanges }, number) =>
      joinNeighbours(byteRanges).map((byteRange) => ({ ...byteRange, block, into: parts[number].pieces })),
    );
    this.signal.throwIfAborted();
    const rows = await this.#tx<{ bytes: Buffer }[]>`
      select (select substring(data from piece.start + 1 for piece.length) from ${this.#tx.unsafe(this.#prefix)}blocks
              where id = piece.id and partition = piece.partition) as bytes
      from unnest(${pieces.map(({ block }) => block.id)}::bigint[], ${pieces.map(({ block }) => block.partition)}::integer[],
          ${pieces.map(({ start }) => start)}::integer[], ${pieces.map(({ length }) => length)}::integer[])
        with ordinality as piece(id, partition, start, length, number)
      order by number`.signal(this.signal);
    reclaimAfter(pieces.reduce((sum, { length }) => sum + length, 0));
    for (const [number, { start, into }] of pieces.entries()) into.push({ start, bytes: rows[number].bytes });
    return parts;
  }
}

function joinNeighbours(byteRanges: ByteRange[]): ByteRange[] {
  const joined: ByteRange[] = [];
  for (const { start, length } of byteRanges) {
    const last = joined.at(-1);
    if (last && start - (last.start + last.length) <= MAX_GAP_BYTES)
      last.length = start + length - last.start;
    else joined.push({ start, length });
  }
  return joined;
}
