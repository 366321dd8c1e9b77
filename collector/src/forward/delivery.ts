import type { DropCause, Signal } from '@lanner/protocol/api-types';
import { pause } from '../runtime/pause.ts';
import type { Pool } from '../runtime/pool.ts';
import type { Rate } from '../runtime/rate.ts';
import { toBatch } from '../store/batch.ts';
import { MESSAGE_FORMAT, type StreamMessage, VIA_HEADER } from '../stream/message.ts';
import type { Client } from './client.ts';
import type { Condition } from './condition.ts';
import type { EncodeInput, ForwardTasks, Request } from './encode-requests.ts';
import type { LoopWatch } from './loop-watch.ts';
import type { Target } from './target.ts';

export interface DeliveryParts {
  target: Target;
  signal: Signal;
  client: Client;
  condition: Condition;
  loopWatch: LoopWatch;
  pool: Pool<ForwardTasks>;
  rate: Rate;
}

export interface Consignment {
  streamId: string;
  /** In a row, and all by way of the same Lanners. */
  messages: StreamMessage[];
  /** Whether the backlog has overflowed and let go of them. They then get no further attempt. */
  isGivenUp(): boolean;
}

/** What became of a batch's records. */
export interface Tally {
  sent: number;
  filtered: number;
  /** One for each request that is done with, also where the number is 0. */
  dropped: [DropCause, number][];
}

/** How often a long wait looks whether its batch has been given up. */
const GIVE_UP_CHECK_MS = 250;

/**
 * Sends one batch, for as long as that takes. Undefined when it was given up with none of it sent.
 * https://opentelemetry.io/docs/specs/otlp/#failures-1
 */
export async function deliver(
  parts: DeliveryParts,
  consignment: Consignment,
  abort: AbortSignal,
): Promise<Tally | undefined> {
  const { target, signal, client, condition, loopWatch, pool, rate } = parts;
  const { streamId, messages, isGivenUp } = consignment;
  const getsItsTurn = async (): Promise<boolean> => {
    while (performance.now() < condition.notBefore && !isGivenUp() && !abort.aborted)
      await pause(Math.min(GIVE_UP_CHECK_MS, condition.notBefore - performance.now()), abort);
    abort.throwIfAborted();
    return !isGivenUp();
  };

  const batch = toBatch(
    0,
    messages.filter(({ format }) => format === MESSAGE_FORMAT),
  );
  if (loopWatch.hasReturned(batch.bytes)) condition.looped();
  if (!(await getsItsTurn())) return undefined;
  const { protocol, compression, query, maxRequestBytes } = target;
  const mark = loopWatch.markFor(batch.bytes);
  const input: EncodeInput = { signal, batch, mark, protocol, compression, query, maxRequestBytes };
  const { requests, filtered, witness } = await pool.run('encodeRequests', input);

  const tally: Tally = { sent: 0, filtered, dropped: [] };
  const key = `${streamId}-${messages[0].sequence}-${messages.at(-1)?.sequence}`;
  const via = messages[0].via ? `${messages[0].via},${streamId}` : streamId;
  /** Gives what is to be sent in its place. */
  const send = async (request: Request): Promise<Request[]> => {
    const { body, records, from, to } = request;
    if (!body) return drop('too_large', records);
    const headers = { 'idempotency-key': `${key}-${from}-${to}`, [VIA_HEADER]: via };
    const outcome = await client.send(body, headers, abort);
    if (outcome.kind === 'tooLarge' && to - from > 1)
      return (await pool.run('encodeRequests', { ...input, halve: { from, to } })).requests;
    const isHeld = outcome.kind === 'refused' && outcome.cure !== undefined;
    if (isHeld || outcome.kind === 'busy' || outcome.kind === 'unreachable') {
      condition.failed(outcome);
      return [request];
    }
    condition.answered(outcome);
    if (outcome.kind !== 'accepted')
      return drop(outcome.kind === 'refused' ? 'refused' : 'too_large', records);
    const rejected = Math.min(records, outcome.rejected);
    tally.sent += records - rejected;
    rate.add(records - rejected);
    return drop('rejected', rejected);
  };
  const drop = (cause: DropCause, records: number): [] => {
    tally.dropped.push([cause, records]);
    return [];
  };

  while (requests.length > 0 && (await getsItsTurn())) requests.splice(0, 1, ...(await send(requests[0])));
  if (requests.length > 0 && tally.dropped.length === 0) return undefined;
  for (const { records } of requests) drop('backlog_full', records);
  loopWatch.offer(witness);
  return tally;
}
