import type { Database } from '../database/database.ts';
import type { Log } from '../runtime/log.ts';
import type { StoredBlock } from './snapshot.ts';

type Damaged = Pick<StoredBlock, 'id' | 'recordCount'>;

/** The blocks that this process has found unreadable. Each is logged once. */
export class Damage {
  /** Those that Postgres itself cannot read. The list is replaced, never changed. */
  onBadPages: number[] = [];
  readonly #sql: Database;
  readonly #prefix: string;
  readonly #log: Log;
  readonly #reported = new Set<number>();
  #finding: Promise<void> | undefined;

  constructor(sql: Database, prefix: string, log: Log) {
    this.#prefix = prefix;
    this.#sql = sql;
    this.#log = log;
  }

  get blocks(): number {
    return this.#reported.size;
  }

  report({ id, recordCount }: Damaged, reason: string): void {
    if (this.#reported.has(id)) return;
    this.#reported.add(id);
    this.#log.warn(
      `Block ${id} cannot be read: ${reason}. Searches leave out its records (${recordCount}). Check the disk; a backup has them.`,
    );
  }

  /** Postgres fails a whole statement at a damaged page, without saying which row it was reading. This reads them all. */
  findBadPages(): Promise<void> {
    this.#finding ??= this.#sql<(Damaged & { reason: string })[]>`
      select id, record_count as "recordCount", reason from ${this.#sql.unsafe(this.#prefix)}unreadable_blocks()`
      .then((rows) => {
        for (const row of rows) this.report(row, row.reason);
        this.onBadPages = rows.map(({ id }) => id);
      })
      .finally(() => {
        this.#finding = undefined;
      });
    return this.#finding;
  }
}
