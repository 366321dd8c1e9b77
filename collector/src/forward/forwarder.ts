import { randomUUID } from 'node:crypto';
import { type Log, messageOf } from '../runtime/log.ts';
import { adviceFor, Outage } from '../runtime/outage.ts';
import { pause } from '../runtime/pause.ts';
import type { Pool } from '../runtime/pool.ts';
import { Rate } from '../runtime/rate.ts';
import type { OtlpStream } from '../stream/otlp-stream.ts';
import { Backlog } from './backlog.ts';
import { Client } from './client.ts';
import { Condition } from './condition.ts';
import type { DeliveryParts } from './delivery.ts';
import type { ForwardTasks } from './encode-requests.ts';
import { describe, newLedger, THE_START } from './ledger.ts';
import { type Ledgers, SupersededError } from './ledgers.ts';
import { LoopWatch } from './loop-watch.ts';
import { answerAs, askOwner } from './presence.ts';
import { pump } from './pump.ts';
import type { Target } from './target.ts';

export interface ForwarderParts {
  target: Target;
  stream: OtlpStream;
  ledgers: Ledgers;
  pool: Pool<ForwardTasks>;
  log: Log;
  version: string;
}

const RETRY_MS = 500;

/** The receiver and the writer report a short fault of NATS. One that lasts this many attempts may be this stage's own. */
const REPORTED_FAULTS = 60;

/** Brings one signal to one target, in order. Of several processes with the same target, one does and the others stand by. */
export class Forwarder {
  readonly #id = randomUUID();
  readonly #parts: ForwarderParts;
  readonly #delivery: DeliveryParts;
  #backlog: Backlog | undefined;
  #isOwner = false;

  constructor(parts: ForwarderParts) {
    const { target, pool, log, version } = parts;
    const { signal } = parts.stream;
    this.#parts = parts;
    this.#delivery = {
      target,
      signal,
      pool,
      client: new Client(target, signal, version),
      condition: new Condition(target, signal, log),
      loopWatch: new LoopWatch(),
      rate: new Rate(),
    };
  }

  /** Whether a moment more would let it send something. */
  async isCatchingUp(): Promise<boolean> {
    if (!this.#isOwner || this.#delivery.condition.state !== 'ok') return false;
    const state = await this.#parts.stream.state().catch(() => undefined);
    return (state?.lastSequence ?? 0) > (this.#backlog?.ledger.done ?? 0);
  }

  /** Runs until `stopping` aborts. After any fault of NATS it starts again from the stored ledger. */
  async run(stopping: AbortSignal): Promise<void> {
    const { stream, target, log } = this.#parts;
    const { condition, client, rate } = this.#delivery;
    const outage = new Outage(log, `Forwarding ${stream.signal} to ${target.name} again.`);
    const presence = answerAs(stream, this.#id, () => ({
      state: condition.state,
      sentPerSecond: rate.perSecond,
      ledger: this.#isOwner ? this.#backlog?.ledger : undefined,
    }));
    for (let faults = 0; !stopping.aborted; await pause(RETRY_MS, stopping)) {
      try {
        const backlog = await this.#claim();
        faults = 0;
        outage.end();
        if (backlog) await this.#work(backlog, stopping);
      } catch (error) {
        if (error instanceof SupersededError || ++faults < REPORTED_FAULTS) continue;
        outage.begin(
          `Cannot forward ${stream.signal} to ${target.name} for now: ${messageOf(error)}.${adviceFor(error)}`,
        );
      }
    }
    client.close();
    presence.unsubscribe();
  }

  /** Undefined while another forwarder has the ledger. */
  async #claim(): Promise<Backlog | undefined> {
    const { target, stream, ledgers } = this.#parts;
    const { condition } = this.#delivery;
    const stored = await ledgers.get(target.name, stream.signal);
    if (stored && stored.ledger.owner !== this.#id && (await askOwner(stream, stored.ledger)))
      return undefined;
    // After NATS has lost a ledger, this process may still know the counts, and what was waiting.
    const isLost = !stored || stored.ledger.streamId === THE_START.streamId;
    const known = isLost ? structuredClone(this.#backlog?.ledger) : undefined;
    const entry = {
      ledger: known ?? stored?.ledger ?? newLedger(target, stream.signal),
      revision: stored?.revision ?? 0,
    };
    Object.assign(entry.ledger, describe(target), { owner: this.#id });
    condition.keepErrorsIn(entry.ledger);
    const backlog = await Backlog.open(
      { stream, ledgers, onDrop: (cause) => condition.dropped(cause) },
      entry,
    );
    await backlog.save();
    return backlog;
  }

  async #work(backlog: Backlog, stopping: AbortSignal): Promise<void> {
    this.#backlog = backlog;
    this.#isOwner = true;
    const fault = await pump(this.#delivery, backlog, [stopping, this.#parts.stream.connection.lost]);
    this.#isOwner = false;
    if (!stopping.aborted) throw fault;
    await backlog.save();
  }
}
