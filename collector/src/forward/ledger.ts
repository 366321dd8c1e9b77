import type { DropCause, Signal, TargetStatus } from '@lanner/protocol/api-types';
import { addressOf, type Target } from './target.ts';

export const DROP_CAUSES: DropCause[] = ['backlog_full', 'refused', 'rejected', 'too_large', 'lost'];

/** What is kept, as JSON, for one signal of one target. docs/internals/architecture.md describes the format. */
export interface Ledger {
  format: 1;
  name: string;
  signal: Signal;
  url: string;
  protocol: string;
  maxBacklogBytes: number;
  /** The forwarder that last took this on. */
  owner: string | null;
  /** The stream that the sequence numbers count in. */
  streamId: string;
  /** Every message up to this one is sent or dropped. */
  done: number;
  /** That message's arrival, as a check that the stream has not gone back in time. */
  doneArrivalNs: string;
  /** The batch under way ends here. After a crash the same batch is sent, under the same idempotency key. */
  sending: number;
  /** `backlog` is the sum of the messages after `done`, up to this one. */
  counted: number;
  backlog: { records: number; bytes: number };
  /** Records that a full backlog has let go of while they were on their way. They may yet arrive. */
  adrift: number;
  sent: number;
  filtered: number;
  dropped: Partial<Record<DropCause, number>>;
  lastError: TargetStatus['lastError'];
}

/** What a ledger repeats from the settings, for the processes that do not have them. */
export function describe(target: Target): Pick<Ledger, 'name' | 'url' | 'protocol' | 'maxBacklogBytes'> {
  const { name, protocol, maxBacklogBytes } = target;
  return { name, url: addressOf(target), protocol, maxBacklogBytes };
}

/** Names no stream, so it stands before the first message of whichever there is. */
export const THE_START = { streamId: '', done: 0, doneArrivalNs: '0' };

/** Of a target that gets all that arrives after the place given. */
export function newLedger(target: Target, signal: Signal, place = THE_START): Ledger {
  const { done } = place;
  return {
    format: 1,
    ...describe(target),
    signal,
    owner: null,
    ...place,
    sending: done,
    counted: done,
    backlog: { records: 0, bytes: 0 },
    adrift: 0,
    sent: 0,
    filtered: 0,
    dropped: {},
    lastError: null,
  };
}
