/** Makes the ledgers agree with the settings. */

import { formatRecords, type Signal } from '@lanner/protocol/otlp';
import type { Log } from '../runtime/log.ts';
import type { OtlpStream } from '../stream/otlp-stream.ts';
import { setUp } from '../stream/provision.ts';
import { describe, type Ledger, newLedger } from './ledger.ts';
import type { Entry, Ledgers } from './ledgers.ts';
import { askOwner } from './presence.ts';
import type { Target } from './target.ts';

export interface RegistryParts {
  targets: Target[];
  streams: Record<Signal, OtlpStream>;
  isStored(signal: Signal): boolean;
  ledgers: Ledgers;
  log: Log;
}

/** The ledgers that are neither in this process's settings nor in the hands of a living one. */
export async function findOrphans({ targets, streams }: RegistryParts, entries: Entry[]): Promise<Entry[]> {
  const isWanted = ({ name, signal }: Ledger): boolean =>
    targets.some((target) => target.name === name && target.signals.includes(signal));
  const unwanted = entries.filter(({ ledger }) => !isWanted(ledger));
  const reports = await Promise.all(unwanted.map(({ ledger }) => askOwner(streams.logs, ledger)));
  return unwanted.filter((_, number) => !reports[number]);
}

/**
 * Gives each new target its ledgers. It gets what arrives from now on, unless it takes the place of an orphan
 * on the same server: then a person has renamed it or mended its path, and wants the backlog delivered.
 */
export async function registerTargets(parts: RegistryParts): Promise<void> {
  const { targets, streams, ledgers, log } = parts;
  await ledgers.replicate();
  const entries = await ledgers.list();
  const orphans = new Set(await findOrphans(parts, entries));
  for (const target of targets) {
    for (const signal of target.signals) {
      const stream = streams[signal];
      await setUp(stream);
      if (entries.some(({ ledger }) => ledger.name === target.name && ledger.signal === signal)) continue;
      const earlier = [...orphans].find(
        ({ ledger }) => ledger.signal === signal && new URL(ledger.url).origin === target.url.origin,
      );
      const { id: streamId, lastSequence: done } = await stream.state();
      const now = { streamId, done, doneArrivalNs: String((await stream.arrivalOf(done)) ?? 0n) };
      const ledger = earlier
        ? { ...earlier.ledger, ...describe(target), owner: null }
        : newLedger(target, signal, now);
      await ledgers.add(ledger);
      if (!earlier) continue;
      orphans.delete(earlier);
      await ledgers.remove(earlier);
      if (ledger.done < done)
        log.info(`${target.name} takes over the ${signal} that waited for ${earlier.ledger.name}.`);
    }
  }
}

/**
 * For a stream that NATS has lost, most likely with the ledgers. Were they missing at the next start, their
 * targets would pass for new ones, and never get what has been acknowledged in between.
 */
export async function keepTargets({ targets, ledgers }: RegistryParts, signal: Signal): Promise<void> {
  for (const target of targets)
    if (target.signals.includes(signal)) await ledgers.add(newLedger(target, signal));
}

/** Lets go of these backlogs, and of a stream of traces or metrics that nothing reads any more. */
export async function release(
  { targets, streams, isStored, ledgers, log }: RegistryParts,
  orphans: Entry[],
): Promise<void> {
  for (const entry of orphans) {
    await ledgers.remove(entry);
    const { name, signal, backlog } = entry.ledger;
    if (backlog.records > 0) {
      log.warn(
        `The settings no longer forward ${signal} to ${name}. Its backlog is dropped: ${formatRecords(signal, backlog.records)}.`,
      );
    }
  }
  const left = await ledgers.list();
  for (const signal of new Set(orphans.map(({ ledger }) => ledger.signal))) {
    const isTaken =
      isStored(signal) ||
      left.some(({ ledger }) => ledger.signal === signal) ||
      targets.some(({ signals }) => signals.includes(signal));
    if (signal !== 'logs' && !isTaken) await streams[signal].delete();
  }
}
