import { type Database, isCorruption, isDiskFull, type Reserved } from '../database/database.ts';
import { type Log, messageOf } from '../runtime/log.ts';
import { Outage } from '../runtime/outage.ts';
import { pause } from '../runtime/pause.ts';
import type { SignalDescription } from '../store/signal-description.ts';
import { tablesOf } from '../store/tables.ts';
import { drop, expire } from './drop.ts';
import { leave, move, pack } from './pack.ts';
import { type ChosenLimits, limitsOf, nextStep, type Partition, type Step } from './plan.ts';

export interface RetentionParts {
  description: SignalDescription;
  sql: Database;
  limits: ChosenLimits;
  queryTimeoutMs: number;
  log: Log;
}

const CHECK_MS = 1000;

/** A shorter fault is the writer's to report. */
const QUIET_FAULT_MS = 60_000;

/** Beyond the time limit of queries, which is what a drop usually waits for. */
const EXTRA_PATIENCE_MS = 5000;

/** "retain" in ASCII, as the key of an advisory lock. All signals share it, which bounds the connections that are held. */
const RETENTION_LOCK = 0x72657461696e;

/** Keeps a signal's stored records within their limits until `signal` aborts. Of several processes, one at a time does. */
export async function runRetention(parts: RetentionParts, signal: AbortSignal): Promise<void> {
  const { name } = parts.description;
  const outage = new Outage(parts.log, `Removing old ${name} again.`);
  await warnOfUpgrade(parts).catch(() => {});
  for (let workedAt = performance.now(); !signal.aborted; await pause(CHECK_MS, signal)) {
    try {
      if ((await survey(parts)).step) await alone(parts.sql, (holder) => takeSteps(parts, holder, signal));
      workedAt = performance.now();
      outage.end();
    } catch (error) {
      if (!signal.aborted && performance.now() - workedAt > QUIET_FAULT_MS)
        outage.begin(`Cannot remove old ${name} for now: ${messageOf(error)}.`);
    }
  }
}

/** The lock belongs to a connection and not to a transaction, because a concurrent detach cannot run in one. */
async function alone(pool: Database, work: (holder: Reserved) => Promise<void>): Promise<void> {
  const holder = await pool.reserve();
  try {
    const [{ isMine }] = await holder<{ isMine: boolean }[]>`
      select pg_try_advisory_lock(${RETENTION_LOCK}) as "isMine"`;
    if (isMine) await work(holder).finally(() => holder`select pg_advisory_unlock(${RETENTION_LOCK})`);
  } finally {
    holder.release();
  }
}

async function takeSteps(parts: RetentionParts, watcher: Reserved, signal: AbortSignal): Promise<void> {
  const { prefix } = parts.description;
  const { sql, log } = parts;
  const housekeeping = { sql, watcher, patienceMs: parts.queryTimeoutMs + EXTRA_PATIENCE_MS, signal };
  const limits = limitsOf(parts.limits, parts.description.defaultMaxBytes);
  while (!signal.aborted) {
    const { step, partitions } = await survey(parts);
    if (!step) return;
    const { partition } = step;
    // A full disk or a damaged page stops a copy. Neither may stop the freeing of space.
    const failed = (error: unknown) =>
      log.warn(`Cannot rewrite ${prefix}blocks_${partition.id}: ${messageOf(error)}.`);
    if (step.kind === 'drop') await drop(housekeeping, prefix, partition);
    else if (step.kind === 'expire') await expire(sql, prefix, partition, step.cause);
    else if (step.kind === 'pack') {
      await pack(sql, prefix, limits, partition, partitions).catch(async (error) => {
        if (!cannotCopy(error)) throw error;
        failed(error);
        await leave(sql, prefix, partition);
      });
    } else {
      await move(sql, prefix, partition, step.keptBytes).catch(async (error) => {
        if (!cannotCopy(error)) throw error;
        failed(error);
        await expire(sql, prefix, partition, 'size');
      });
    }
  }
}

function cannotCopy(error: unknown): boolean {
  return isCorruption(error) || isDiskFull(error);
}

async function survey({
  sql,
  limits,
  description: { prefix, defaultMaxBytes },
}: RetentionParts): Promise<{ step: Step | undefined; partitions: Partition[] }> {
  const partitions = await sql<(Partition & { otherBytes: number })[]>`
    select id, place, state, first_arrival as "firstArrival", last_arrival as "lastArrival", packed as "isPacked",
      coalesce(spared_until > now(), false) as "isSpared",
      floor(extract(epoch from now() - last_arrival) * 1000)::bigint as "ageMs",
      floor(extract(epoch from now() - changed_at) * 1000)::bigint as "quietMs",
      case when state = 'dropping' then 0 else pg_total_relation_size(to_regclass('${sql.unsafe(prefix)}blocks_' || id)) end as bytes,
      (select sum(pg_total_relation_size(oid))::bigint from pg_class
        where ${sql.unsafe(tablesOf(prefix))} and relname !~ 'blocks_\\d+$') as "otherBytes"
    from ${sql.unsafe(prefix)}partitions order by place, id`;
  return { partitions, step: nextStep(partitions, partitions[0]?.otherBytes ?? 0, limits, defaultMaxBytes) };
}

async function warnOfUpgrade({ sql, limits, log, description: { prefix } }: RetentionParts): Promise<void> {
  const [{ until }] = await sql<{ until: Date | null }[]>`
    select max(spared_until) as until from ${sql.unsafe(prefix)}partitions where spared_until > now()`;
  if (!until || (limits.maxAgeMs && limits.maxBytes)) return;
  log.warn(
    `This database is from a Lanner that kept everything. From ${until.toISOString().slice(0, 10)} on, its logs fall under ` +
      'the default limits of 14 days and 10GB. Set --retention and --max-size to choose others, or "off".',
  );
}
