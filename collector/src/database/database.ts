import postgres from 'postgres';
import { createPool, type DatabaseAddress } from './database-address.ts';

export type Database = postgres.Sql;
export type Transaction = postgres.TransactionSql;
/** One connection, taken out of its pool. */
export type Reserved = postgres.ReservedSql;
export type Queryable = Database | Transaction;

const BIGINT_OID = 20;

/** Opens a pool. It connects when first used, and again whenever a connection is lost. */
export function openDatabase(address: DatabaseAddress | string, connections: number): Database {
  return createPool(typeof address === 'string' ? { url: address } : address, {
    max: connections,
    // Each connection is a process of several megabytes.
    idle_timeout: 60,
    connect_timeout: 5,
    backoff: () => 0.25,
    fetch_types: false,
    onnotice: () => {},
    types: {
      // Every bigint that is read as one stays below 2^53. Nanoseconds are read as text.
      bigint: { to: BIGINT_OID, from: [BIGINT_OID], serialize: String, parse: Number },
    },
    connection: { application_name: 'lanner' },
  }) as Database;
}

/**
 * Whether Postgres refused the data itself, so that trying it again cannot help: the SQLSTATE classes for data
 * exceptions, broken constraints, program limits and errors raised by a trigger.
 * https://www.postgresql.org/docs/current/errcodes-appendix.html
 */
export function isDataError(error: unknown): boolean {
  return error instanceof postgres.PostgresError && /^(?:22|23|54|P0)/.test(error.code);
}

/** Whether Postgres has found its own files damaged, such as by a page's checksum. */
export function isCorruption(error: unknown): boolean {
  return error instanceof postgres.PostgresError && error.code === 'XX001';
}

/** Whether it comes from the server or from the connection to it. Both kinds have a code. */
export function isDatabaseFault(error: unknown): boolean {
  return error instanceof Error && 'code' in error;
}

export function isDiskFull(error: unknown): boolean {
  return error instanceof postgres.PostgresError && error.code === '53100';
}

/** As a standby answers, or a primary that has been replaced. */
export function isReadOnly(error: unknown): boolean {
  return error instanceof postgres.PostgresError && error.code === '25006';
}

/** Whether a statement has given up at its `lock_timeout`. */
export function isLockTimeout(error: unknown): boolean {
  return error instanceof postgres.PostgresError && error.code === '55P03';
}

/**
 * Runs a transaction that changes stored logs. Its commit is on disk whatever the server's default, because
 * the stream forgets what is committed; and it cannot hold its locks for long if this process freezes.
 */
export async function writeDurably<T>(sql: Database, write: (tx: Transaction) => Promise<T>): Promise<T> {
  const [result] = await sql.begin('isolation level read committed', async (tx) => {
    await tx`
      select set_config('idle_in_transaction_session_timeout', '30s', true),
        case current_setting('synchronous_commit') when 'off' then set_config('synchronous_commit', 'on', true) end`;
    return [await write(tx)];
  });
  return result;
}
