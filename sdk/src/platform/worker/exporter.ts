import { FIRST_RETRY_MS } from '@lanner/protocol/limits';
import type { Outcome } from '@lanner/protocol/retry';
import { backoffAfter } from '@lanner/protocol/retry';
import { encodeRequest } from '../../export/encode-request.ts';
import { MAX_REQUESTS, STALL_MS } from '../../limits.ts';
import type { Batch } from './batch.ts';
import { type Printer, printablesOf } from './printer.ts';
import type { Queue } from './queue.ts';
import type { Transport } from './transport.ts';

/** Why a collector is not taking records. */
export interface Outage {
  readonly kind: 'unreachable' | 'busy' | 'silent';
  readonly reason: string;
}

/** Moves the queues of one target to their collector, and to the console while it does not take them. */
export class Exporter {
  outage: Outage | undefined;
  readonly #transport: Transport;
  readonly #printer: Printer;
  readonly #onProgress: () => void;
  /** The queues that hold records, in the order of their next turn. */
  readonly #active = new Set<Queue>();
  #isProven = false;
  #inFlight = 0;
  #failures = 0;
  #retryTimer: NodeJS.Timeout | undefined;
  #stallTimer: NodeJS.Timeout | undefined;
  /** The end of the pause that the collector asked for. */
  #notBeforeMs = 0;
  /** What the user was last told is wrong: any outage, or one particular refusal. */
  #announced: string | undefined;

  constructor(transport: Transport, printer: Printer, onProgress: () => void) {
    this.#transport = transport;
    this.#printer = printer;
    this.#onProgress = onProgress;
  }

  /** True in an outage, unless an attempt that may yet end it is under way. */
  get hasGivenUp(): boolean {
    return this.outage !== undefined && (this.#inFlight === 0 || this.outage.kind === 'silent');
  }

  /** Takes note of queues that have new records. */
  accept(queues: Iterable<Queue>): void {
    for (const queue of queues) this.#active.add(queue);
    this.#advance(false);
  }

  /** Skips the backoff, though not a pause that the collector asked for. */
  hurry(): void {
    if (performance.now() < this.#notBeforeMs) return;
    clearTimeout(this.#retryTimer);
    this.#retryTimer = undefined;
    this.#advance(false);
  }

  /** Prints what is left in queues that have run out of time, and says how much nobody will see. */
  lastCall(queues: readonly Queue[]): void {
    const left = printablesOf(queues);
    if (left.some(({ queue, batch }) => queue.settings.console !== 'never' && batch.printed < batch.count)) {
      this.#announce('outage', this.outage?.reason ?? 'did not take everything in time');
    }
    this.#printer.print(left);
    const lost = left.reduce((sum, { batch }) => sum + batch.count - batch.printed, 0);
    const { label } = this.#transport;
    if (lost > 0) this.#printer.warn(`lost ${label}`, `records not delivered to ${label}: ${lost}`);
  }

  /**
   * A full queue is trimmed only `afterAnswer` or in an outage. In between, nobody knows whether its oldest
   * records are due to be printed first.
   */
  #advance(afterAnswer: boolean): void {
    const { outage } = this;
    if (outage) {
      const queues = [...this.#active].filter(({ settings }) => settings.console !== 'never');
      if (queues.length > 0) this.#announce('outage', outage.reason);
      this.#printer.print(printablesOf(queues));
    }
    for (const queue of this.#active) {
      if ((afterAnswer || outage || queue.isHeavy) && queue.trim() > 0) this.#warnOfDrops(queue);
      if (queue.batches.length === 0) this.#active.delete(queue);
    }
    // A Set's iterator reaches a queue again after it has moved to the back.
    for (const queue of this.#active) {
      if (this.#retryTimer || this.#inFlight >= (this.#isProven ? MAX_REQUESTS : 1)) break;
      const batch = queue.next();
      if (!batch) continue;
      this.#active.delete(queue);
      this.#active.add(queue);
      void this.#send(queue, batch);
    }
  }

  async #send(queue: Queue, batch: Batch): Promise<void> {
    batch.isInFlight = true;
    if (this.#inFlight++ === 0) this.#watchForStall();
    const request = encodeRequest(queue.settings.origin, batch.records());
    const outcome = await this.#transport.send(request, batch.seal());
    batch.isInFlight = false;
    clearTimeout(this.#stallTimer);
    if (--this.#inFlight > 0) this.#watchForStall();

    if (outcome.kind === 'unreachable' || outcome.kind === 'busy') {
      this.#backOff(
        { kind: outcome.kind, reason: outcome.reason },
        outcome.kind === 'busy' ? outcome.retryAfterMs : 0,
      );
    } else {
      this.outage = undefined;
      this.#isProven = true;
      this.#failures = 0;
      // A shutdown may have given the batch up in the meantime.
      if (queue.batches.includes(batch)) this.#conclude(queue, batch, outcome);
    }
    this.#advance(true);
    this.#onProgress();
  }

  #conclude(queue: Queue, batch: Batch, outcome: Outcome): void {
    const { label } = this.#transport;
    if (outcome.kind === 'accepted') {
      if (this.#announced !== undefined) this.#printer.say(`${label} is taking records again`);
      this.#announced = undefined;
      if (outcome.reason !== '') this.#printer.warn(`partial ${label}`, `${label} ${outcome.reason}`);
      queue.settle(batch, 'delivered', Math.min(outcome.rejected, batch.count));
    } else if (outcome.kind === 'tooLarge' && batch.count > 1) {
      queue.split(batch, batch.count >> 1);
    } else {
      const isOfToken = outcome.kind === 'refused' && outcome.cure === 'credentials';
      const reason = outcome.reason + (isOfToken ? '; check LANNER_TOKEN or the token option' : '');
      if (queue.settings.console === 'never') {
        this.#printer.warn(`refused ${label}`, `${label} ${reason}; those records are lost`);
      } else {
        this.#announce(outcome.reason.replace(/ \(.*/s, ''), reason);
        this.#printer.print([{ queue, batch }]);
      }
      queue.settle(batch, 'rejected');
    }
  }

  #backOff(outage: Outage, retryAfterMs: number): void {
    this.outage = outage;
    this.#isProven = false;
    const nowMs = performance.now();
    this.#notBeforeMs = Math.max(this.#notBeforeMs, nowMs + retryAfterMs);
    const backoffMs = backoffAfter(this.#failures++);
    clearTimeout(this.#retryTimer);
    // Jitter comes on top of a requested pause, or all senders would return at the same moment.
    const pauseMs = this.#notBeforeMs - nowMs + FIRST_RETRY_MS * (0.1 + Math.random());
    this.#retryTimer = setTimeout(
      () => {
        this.#retryTimer = undefined;
        this.#advance(false);
      },
      this.#notBeforeMs > nowMs ? pauseMs : backoffMs,
    );
  }

  #watchForStall(): void {
    this.#stallTimer = setTimeout(() => {
      this.outage = { kind: 'silent', reason: 'is not answering' };
      this.#isProven = false;
      this.#advance(false);
      this.#onProgress();
    }, STALL_MS);
  }

  #announce(problem: string, reason: string): void {
    if (this.#announced === problem) return;
    this.#announced = problem;
    this.#printer.say(`${this.#transport.label} ${reason}; printing records here instead`);
  }

  #warnOfDrops({ settings, tally }: Queue): void {
    const count = tally.get('dropped');
    const advice = "raise queueSize or use overflow: 'block'";
    this.#printer.warn(
      'dropped',
      `the queue of ${settings.service} is full, ${count} dropped so far; ${advice}`,
    );
  }
}
