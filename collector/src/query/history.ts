import type { ScanReport } from '../api/types.ts';
import type { Log } from '../log.ts';
import type { Database } from '../store/database.ts';
import type { Lane } from '../workers/lane.ts';
import type { Reading } from './scan.ts';
import { Snapshot } from './snapshot.ts';

/** The way in to what is stored. */
export class History {
  /** Queries running or waiting for a connection. */
  active = 0;
  readonly #sql: Database;
  readonly #lane: Lane;
  readonly #log: Log;
  readonly #reportedDamage = new Set<number>();

  constructor(sql: Database, lane: Lane, log: Log) {
    this.#sql = sql;
    this.#lane = lane;
    this.#log = log;
  }

  /** Runs `query` on one snapshot, until `signal` aborts. A damaged block is left out and counted. */
  async read<T extends object>(
    signal: AbortSignal,
    query: (reading: Reading) => Promise<T>,
  ): Promise<T & ScanReport> {
    const damaged = new Set<number>();
    const reportDamage: Reading['reportDamage'] = ({ id, recordCount }, reason) => {
      damaged.add(id);
      if (this.#reportedDamage.has(id)) return;
      this.#reportedDamage.add(id);
      this.#log.warn(
        `Block ${id} cannot be read: ${reason}. Searches leave out its records (${recordCount}).`,
      );
    };
    this.active++;
    try {
      const result = await Snapshot.use(this.#sql, signal, (snapshot) =>
        query({ snapshot, lane: this.#lane, reportDamage }),
      );
      return damaged.size > 0 ? { ...result, unreadableBlocks: damaged.size } : result;
    } finally {
      this.active--;
    }
  }
}
