/** The tokens, and the key that signs the dashboard's cookies. */

import { randomBytes } from 'node:crypto';
import type { Right } from '@lanner/protocol/api-types';
import type { Database } from '../../database/database.ts';

/** Strongest first. */
export const RIGHTS = ['admin', 'read', 'ingest'] as const satisfies Right[];

export type Tokens = Partial<Record<Right, string | undefined>>;

export interface Keys {
  tokens: Tokens;
  /** Those of the tokens that the user did not choose, and has to be told. */
  made: Tokens;
  cookieKey: string;
}

/**
 * Undefined when there is no login. Where no given token could read, or none could send, those are made.
 * They are kept in Postgres, so that they last and all processes have the same.
 */
export async function loadKeys(
  sql: Database,
  given: Tokens,
  isOpenToNetwork: boolean,
): Promise<Keys | undefined> {
  if (!isOpenToNetwork && !RIGHTS.some((right) => given[right])) return undefined;
  const missing = RIGHTS.filter(
    (right) => !given.admin && !given[right] && (right === 'ingest' || !given.read),
  );
  const made: Tokens = {};
  for (const right of missing) made[right] = await secret(sql, right);
  return { tokens: { ...given, ...made }, made, cookieKey: await secret(sql, 'cookie') };
}

async function secret(sql: Database, name: string): Promise<string> {
  const [{ value }] = await sql<{ value: string }[]>`
    insert into lanner.secrets values (${name}, ${randomBytes(24).toString('hex')})
    on conflict (name) do update set value = secrets.value returning value`;
  return value;
}
