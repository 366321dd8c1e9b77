import type { TargetStatus } from '@lanner/protocol/api-types';
import { SIGNAL_NAMES, type Signal } from '@lanner/protocol/otlp';
import { messageOf } from '../runtime/log.ts';
import { pause } from '../runtime/pause.ts';
import type { Pool } from '../runtime/pool.ts';
import { SetupError } from '../runtime/setup-error.ts';
import type { StreamState } from '../stream/otlp-stream.ts';
import { Backlog } from './backlog.ts';
import { dropWarning } from './condition.ts';
import type { ForwardTasks } from './encode-requests.ts';
import { Forwarder } from './forwarder.ts';
import { type Entry, Ledgers } from './ledgers.ts';
import { askOwner } from './presence.ts';
import { findOrphans, keepTargets, type RegistryParts, registerTargets, release } from './registry.ts';
import { targetStatus } from './target-status.ts';

export interface ForwardingParts extends Omit<RegistryParts, 'ledgers'> {
  pool: Pool<ForwardTasks>;
  version: string;
}

const CHECK_MS = 1000;

/** Once this process runs, a target that it does not know is released only after its own has been gone this long. */
const ORPHAN_CHECKS = 60;

/** The forward stage, as the other stages see it. */
export class Forwarding {
  readonly #parts: ForwardingParts & RegistryParts;
  readonly #reportedFull = new Set<string>();
  #forwarders: Forwarder[] = [];
  #listed: { entries: Promise<Entry[]>; at: number } | undefined;

  constructor(parts: ForwardingParts) {
    this.#parts = { ...parts, ledgers: new Ledgers(parts.streams.logs) };
  }

  /** Any process may add the targets in its settings. Only one that forwards knows that no others are wanted. */
  async enrol(releasesOthers: boolean): Promise<void> {
    const parts = this.#parts;
    try {
      await parts.streams.logs.connection.despiteElections(() => registerTargets(parts));
      for (const signal of SIGNAL_NAMES)
        parts.streams[signal].beforeCreating = () => keepTargets(parts, signal);
      if (releasesOthers) await release(parts, await findOrphans(parts, await parts.ledgers.list()));
    } catch (error) {
      if (error instanceof SetupError) throw error;
      throw new SetupError(`Cannot keep the targets' positions in NATS: ${messageOf(error)}.`, {
        cause: error,
      });
    }
  }

  /** Forwards until `stopping` aborts. */
  async run(stopping: AbortSignal): Promise<void> {
    const { targets, streams } = this.#parts;
    this.#forwarders = targets.flatMap((target) =>
      target.signals.map((signal) => new Forwarder({ ...this.#parts, target, stream: streams[signal] })),
    );
    await Promise.all([
      this.#tidy(stopping),
      ...this.#forwarders.map((forwarder) => forwarder.run(stopping)),
    ]);
  }

  /** A process that only receives may not have the targets in its settings. */
  async hasTarget(signal: Signal): Promise<boolean> {
    const { targets, ledgers } = this.#parts;
    if (targets.some(({ signals }) => signals.includes(signal))) return true;
    if (!this.#listed || performance.now() - this.#listed.at > CHECK_MS)
      this.#listed = { entries: ledgers.list(), at: performance.now() };
    return (await this.#listed.entries).some(({ ledger }) => ledger.signal === signal);
  }

  /** For the trimmer. A backlog that no forwarder looks after is kept within its limit here, or it would fill the stream. */
  async doneThrough(signal: Signal, state: StreamState, abort: AbortSignal): Promise<number> {
    const { ledgers, streams } = this.#parts;
    const entries = (await ledgers.list()).filter(({ ledger }) => ledger.signal === signal);
    for (const entry of entries) {
      if (entry.ledger.done < state.lastSequence && !(await askOwner(streams.logs, entry.ledger)))
        await this.#lookAfter(entry, abort);
    }
    return this.#doneByAll(signal, entries, state);
  }

  async isCatchingUp(): Promise<boolean> {
    return (await Promise.all(this.#forwarders.map((forwarder) => forwarder.isCatchingUp()))).includes(true);
  }

  async status(): Promise<TargetStatus[]> {
    const { ledgers, streams } = this.#parts;
    const all = await Promise.all(
      (await ledgers.list()).map(({ ledger }) => targetStatus(streams[ledger.signal], ledger)),
    );
    const rank = ({ signal }: TargetStatus): number => SIGNAL_NAMES.indexOf(signal);
    return all.sort((a, b) => a.name.localeCompare(b.name, 'en') || rank(a) - rank(b));
  }

  async #lookAfter(entry: Entry, abort: AbortSignal): Promise<void> {
    const { ledgers, streams, log } = this.#parts;
    const { name, signal } = entry.ledger;
    const before = JSON.stringify(entry.ledger);
    const backlog = await Backlog.open({ stream: streams[signal], ledgers, onDrop() {} }, entry);
    await backlog.addThrough((await streams[signal].state()).lastSequence, abort);
    if ((await backlog.shed(abort)) && !this.#reportedFull.has(`${name} ${signal}`)) {
      this.#reportedFull.add(`${name} ${signal}`);
      log.warn(
        `${dropWarning(name, signal, 'backlog_full')} No process with the forward role has this target.`,
      );
    }
    if (JSON.stringify(entry.ledger) !== before) await backlog.save();
  }

  /** A target whose ledger counts in another stream needs all of this one. */
  #doneByAll(signal: Signal, entries: Entry[], state: StreamState): number {
    const ledgers = entries.flatMap(({ ledger }) => (ledger.signal === signal ? ledger : []));
    return Math.min(...ledgers.map(({ streamId, done }) => (streamId === state.id ? done : 0)));
  }

  /** Trims the streams that no writer reads, and releases targets that have gone. */
  async #tidy(stopping: AbortSignal): Promise<void> {
    const { ledgers, streams, isStored } = this.#parts;
    for (let orphanChecks = 0; !stopping.aborted; await pause(CHECK_MS, stopping)) {
      try {
        const entries = await ledgers.list();
        for (const signal of new Set(entries.map(({ ledger }) => ledger.signal))) {
          if (isStored(signal)) continue;
          const state = await streams[signal].state();
          const done = Math.min(state.lastSequence, this.#doneByAll(signal, entries, state));
          if (done > state.firstSequence) await streams[signal].removeBefore(done);
        }
        const orphans = await findOrphans(this.#parts, entries);
        orphanChecks = orphans.length > 0 ? orphanChecks + 1 : 0;
        if (orphanChecks >= ORPHAN_CHECKS) await release(this.#parts, orphans);
      } catch {
        // The forwarders need the same server, and report its faults.
        orphanChecks = 0;
      }
    }
  }
}
