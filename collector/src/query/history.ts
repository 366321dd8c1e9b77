import type { ScanReport } from '@lanner/protocol/api-types';
import { type Database, isCorruption, isDatabaseFault } from '../database/database.ts';
import { MAX_ACTIVE_QUERIES } from '../limits.ts';
import { type Log, messageOf } from '../runtime/log.ts';
import { Outage } from '../runtime/outage.ts';
import type { Pool } from '../runtime/pool.ts';
import type { SignalDescription } from '../store/signal-description.ts';
import { Damage } from './damage.ts';
import type { Reading } from './scan.ts';
import { Snapshot } from './snapshot.ts';
import type { QueryTasks } from './tasks.ts';

export interface HistoryParts {
  description: SignalDescription;
  sql: Database;
  replica: Database | undefined;
  pool: Pool<QueryTasks>;
  log: Log;
  timeoutMs: number;
}

/** It may run more than once. */
type Read<T> = (reading: Reading) => Promise<T>;

export class QueryTimeoutError extends Error {}

/** After a failure of the replica, queries go straight to the primary for this long. */
const REPLICA_REST_MS = 5000;

/** The way in to what is stored. */
export class History {
  /** Queries running or waiting for a connection. */
  active = 0;
  readonly #parts: HistoryParts;
  readonly #replicaOutage: Outage;
  readonly #damage: Damage;
  #replicaFailedAt = -Infinity;

  constructor(parts: HistoryParts) {
    this.#parts = parts;
    this.#damage = new Damage(parts.sql, parts.description.prefix, parts.log);
    this.#replicaOutage = new Outage(parts.log, 'Queries use the replica again.');
  }

  get unreadableBlocks(): number {
    return this.#damage.blocks;
  }

  /** Runs `query` on one snapshot, until `signal` aborts or its time is up. A damaged block is left out and counted. */
  async read<T extends object>(signal: AbortSignal, query: Read<T>): Promise<T & ScanReport> {
    const { replica, timeoutMs } = this.#parts;
    const ending = new AbortController();
    const tooLong = `The query was stopped after ${timeoutMs / 1000} s. Narrow its time range, add a whole word or a field, or raise --query-timeout.`;
    const timer = setTimeout(() => ending.abort(new QueryTimeoutError(tooLong)), timeoutMs);
    const leave = (): void => ending.abort(signal.reason);
    signal.addEventListener('abort', leave);
    try {
      signal.throwIfAborted();
      const isUsable = replica && performance.now() - this.#replicaFailedAt > REPLICA_REST_MS;
      const answer = isUsable ? await this.#tryReplica(replica, ending.signal, query) : undefined;
      return answer ?? (await this.readCurrent(ending.signal, query));
    } catch (error) {
      throw ending.signal.reason instanceof QueryTimeoutError ? ending.signal.reason : error;
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', leave);
    }
  }

  /** The same on the primary, and with no limit of time: for work that must miss nothing, and cannot be narrowed. */
  async readCurrent<T extends object>(signal: AbortSignal, query: Read<T>): Promise<T & ScanReport> {
    const without = this.#damage.onBadPages;
    try {
      return await this.#run(this.#parts.sql, signal, query);
    } catch (error) {
      if (!isCorruption(error)) throw error;
      if (without === this.#damage.onBadPages) await this.#damage.findBadPages();
      if (this.#damage.onBadPages.every((id) => without.includes(id))) throw error;
      return this.readCurrent(signal, query);
    }
  }

  async #tryReplica<T extends object>(replica: Database, signal: AbortSignal, query: Read<T>) {
    try {
      let isWhole = false;
      const answer = await this.#run(replica, signal, async (reading) => {
        const result = await query(reading);
        isWhole = await reading.snapshot.isWhole();
        return result;
      });
      this.#replicaOutage.end();
      return isWhole ? answer : undefined;
    } catch (error) {
      if (signal.aborted || !isDatabaseFault(error)) throw error;
      this.#replicaFailedAt = performance.now();
      this.#replicaOutage.begin(
        `The replica cannot be used: ${messageOf(error)}. Queries go to the primary.`,
      );
      return undefined;
    }
  }

  async #run<T extends object>(sql: Database, signal: AbortSignal, query: Read<T>): Promise<T & ScanReport> {
    if (this.active >= MAX_ACTIVE_QUERIES)
      throw new Error(`${MAX_ACTIVE_QUERIES} queries are waiting already`);
    const damaged = new Set(this.#damage.onBadPages);
    const reportDamage: Reading['reportDamage'] = (block, reason) => {
      damaged.add(block.id);
      this.#damage.report(block, reason);
    };
    const { description, pool } = this.#parts;
    this.active++;
    try {
      const result = await Snapshot.use(
        sql,
        description.prefix,
        this.#damage.onBadPages,
        signal,
        (snapshot) => query({ description, snapshot, pool, reportDamage }),
      );
      return damaged.size > 0 ? { ...result, unreadableBlocks: damaged.size } : result;
    } finally {
      this.active--;
    }
  }
}
