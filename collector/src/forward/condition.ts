import type { DropCause, Signal, TargetStatus } from '@lanner/protocol/api-types';
import { backoffAfter } from '@lanner/protocol/retry';
import { MAX_HELD_RETRY_MS } from '../limits.ts';
import type { Log } from '../runtime/log.ts';
import { Outage } from '../runtime/outage.ts';
import type { Outcome } from './client.ts';
import type { Ledger } from './ledger.ts';
import { addressOf, type Target } from './target.ts';

/** A target that stumbles is worth no line in the log. This many failures in a row are. */
const REPORTED_FAILURES = 4;

/** A cause of drops is logged again only after this long. The counters have the rest. */
const DROP_REPORT_INTERVAL_MS = 600_000;

const DROPS: Record<DropCause, string> = {
  backlog_full:
    'its backlog is full, so the oldest go. Bring it back, or raise its backlog and --stream-size',
  refused: 'it refuses them for good',
  rejected: 'it rejects some of them',
  too_large: 'a single one is too large. Raise its max_request_size, or its own limit',
  lost: 'NATS no longer holds them',
};

export function dropWarning(name: string, signal: Signal, cause: DropCause): string {
  return `Dropping ${signal} for ${name}: ${DROPS[cause]}.`;
}

/** How a target is doing, for the status and for the log. */
export class Condition {
  state: TargetStatus['state'] = 'ok';
  /** No request may start before this, by `performance.now()`. */
  notBefore = 0;
  #failures = 0;
  #ledger: Pick<Ledger, 'lastError'> = { lastError: null };
  readonly #target: Target;
  readonly #signal: Signal;
  readonly #log: Log;
  readonly #outage: Outage;
  readonly #reportedAt = new Map<DropCause, number>();

  constructor(target: Target, signal: Signal, log: Log) {
    this.#target = target;
    this.#signal = signal;
    this.#log = log;
    this.#outage = new Outage(log, `Forwarding ${signal} to ${target.name} again.`);
  }

  keepErrorsIn(ledger: Ledger): void {
    ledger.lastError = this.#ledger.lastError ?? ledger.lastError;
    this.#ledger = ledger;
  }

  /** The target has dealt with a request, for better or worse. */
  answered({ reason }: Outcome): void {
    if (reason) this.#note(reason);
    this.state = 'ok';
    this.#failures = 0;
    this.#outage.end();
  }

  /** The request will be sent again. */
  failed(outcome: Outcome): void {
    const cure = outcome.kind === 'refused' && outcome.cure;
    if (cure === 'credentials') this.#hold(outcome.reason, 'Check its headers');
    else if (cure === 'address')
      this.#hold(
        outcome.reason,
        `Check its URL, or leave ${this.#signal} out of its signals if it takes none`,
      );
    else {
      this.#note(outcome.reason);
      this.state = 'retrying';
      if (this.#failures + 1 >= REPORTED_FAILURES)
        this.#warn('They wait in its backlog, and Lanner keeps trying');
    }
    const backoffMs = backoffAfter(this.#failures++, cure ? MAX_HELD_RETRY_MS : undefined);
    this.notBefore = performance.now() + backoffMs + (outcome.kind === 'busy' ? outcome.retryAfterMs : 0);
  }

  looped(): void {
    this.#hold('sends what it gets back to this Lanner', 'Break the loop, and then start Lanner again');
    this.notBefore = Infinity;
  }

  #hold(reason: string, advice: string): void {
    this.#note(reason);
    this.state = 'held';
    this.#warn(`They wait in its backlog. ${advice}`);
  }

  dropped(cause: DropCause): void {
    const now = performance.now();
    if (now - (this.#reportedAt.get(cause) ?? -Infinity) < DROP_REPORT_INTERVAL_MS) return;
    this.#reportedAt.set(cause, now);
    const said = (cause === 'refused' || cause === 'rejected') && this.#ledger.lastError;
    this.#log.warn(dropWarning(this.#target.name, this.#signal, cause) + (said ? ` ${said.message}.` : ''));
  }

  #note(reason: string): void {
    this.#ledger.lastError = {
      message: `${addressOf(this.#target)} ${reason}`,
      time: new Date().toISOString(),
    };
  }

  #warn(advice: string): void {
    this.#outage.begin(
      `Cannot forward ${this.#signal} to ${this.#target.name}: ${this.#ledger.lastError?.message}. ${advice}.`,
    );
  }
}
