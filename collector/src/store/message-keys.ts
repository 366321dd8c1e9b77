/** The idempotency keys of stored messages, which catch the repeats that NATS has forgotten about. */

import type { Queryable } from '../database/database.ts';
import { KEY_MEMORY_MESSAGES, KEY_MEMORY_MS } from '../limits.ts';
import type { StreamMessage } from '../stream/message.ts';
import { arrivalMsOf } from './batch.ts';
import { positionOf } from './position.ts';

/** As the receiver makes them. Anything else was not put there by Lanner. */
const KEY = /^[\da-f]{32}$/;

function keyed(messages: StreamMessage[]): (StreamMessage & { key: string })[] {
  return messages.filter((message): message is StreamMessage & { key: string } =>
    KEY.test(message.key ?? ''),
  );
}

/** Leaves out each message whose key an earlier one had, stored or among these. */
export async function withoutRepeats(
  sql: Queryable,
  prefix: string,
  epoch: number,
  messages: StreamMessage[],
  signal?: AbortSignal,
): Promise<StreamMessage[]> {
  const candidates = keyed(messages);
  if (candidates.length === 0) return messages;
  const rows = await sql<{ key: string; position: number }[]>`
    select replace(key::text, '-', '') as key, position from ${sql.unsafe(prefix)}message_keys
    where key = any(${candidates.map(({ key }) => key)}::uuid[])`.signal(signal);
  const firstSeen = new Map(rows.map(({ key, position }) => [key, position]));
  for (const { key, sequence } of candidates)
    if (!firstSeen.has(key)) firstSeen.set(key, positionOf(epoch, sequence));
  return messages.filter(
    ({ key = '', sequence }) => (firstSeen.get(key) ?? Infinity) >= positionOf(epoch, sequence),
  );
}

/** Records the keys of these messages. False when one was there already. */
export async function claimKeys(
  sql: Queryable,
  prefix: string,
  epoch: number,
  messages: StreamMessage[],
): Promise<boolean> {
  const claims = keyed(messages);
  if (claims.length === 0) return true;
  const { count } = await sql`
    insert into ${sql.unsafe(prefix)}message_keys
    select key, position, to_timestamp(arrival_ms / 1000.0) from unnest(
      ${claims.map(({ key }) => key)}::uuid[],
      ${claims.map(({ sequence }) => positionOf(epoch, sequence))}::bigint[],
      ${claims.map(arrivalMsOf)}::bigint[]) as claim(key, position, arrival_ms)
    on conflict do nothing`;
  return count === claims.length;
}

/** Age counts from the newest key and not from now, so that a retry after a long outage is still recognised. */
export async function forgetOldKeys(sql: Queryable, prefix: string): Promise<void> {
  await sql`
    with newest as (select position, arrival from ${sql.unsafe(prefix)}message_keys order by position desc limit 1)
    delete from ${sql.unsafe(prefix)}message_keys
    where position < (select position from newest) - ${KEY_MEMORY_MESSAGES}
      and arrival < (select arrival from newest) - ${KEY_MEMORY_MS} * interval '1 millisecond'`;
}
