import { createHash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { ReceivedCounts } from '@lanner/protocol/api-types';
import { bySignal, formatRecords, type Signal } from '@lanner/protocol/otlp';
import { reclaimAfter } from '../bytes/reclaim.ts';
import { MAX_BYTES_IN_FLIGHT, MAX_FORWARD_HOPS, MAX_INLINE_REQUEST_BYTES } from '../limits.ts';
import { type Log, messageOf } from '../runtime/log.ts';
import { adviceFor, Outage } from '../runtime/outage.ts';
import type { Pool } from '../runtime/pool.ts';
import { Rate } from '../runtime/rate.ts';
import { Refusal, requestTooLarge } from '../runtime/refusal.ts';
import { GroupCommit } from '../stream/group-commit.ts';
import { VIA_HEADER } from '../stream/message.ts';
import { type OtlpStream, StreamFullError } from '../stream/otlp-stream.ts';
import { type Compression, inflate } from './body.ts';
import { Budget, type Lease } from './budget.ts';
import type { ReceiveTasks } from './prepare.ts';
import { type Accepted, type Encoding, prepareRequest } from './prepare.ts';
import type { Rejection } from './split-request.ts';

/** A request as either transport hands it over. */
export interface Export extends Markings {
  signal: Signal;
  body: Buffer;
  encoding: Encoding;
  compression: Compression;
}

interface Markings {
  idempotencyKey: string | undefined;
  /** The Lanners that have forwarded it so far. */
  via: string[];
}

export function markingsIn(headers: IncomingHttpHeaders): Markings {
  return {
    idempotencyKey: headers['idempotency-key']?.toString(),
    via: headers[VIA_HEADER]?.toString().match(/[\da-f-]{36}/g) ?? [],
  };
}

export interface PartialSuccess {
  signal: Signal;
  rejectedRecords: number;
  message: string;
}

/** An acknowledgement, with what was left out if anything was; or a refusal. */
export type Outcome = PartialSuccess | undefined | Refusal;

const COUNTERS = { logs: 'records', traces: 'spans', metrics: 'dataPoints' } as const;

export interface ReceiverParts {
  streams: Record<Signal, OtlpStream>;
  /** Whether it is stored or forwarded. */
  isWanted(signal: Signal): Promise<boolean>;
  pool: Pool<ReceiveTasks>;
  log: Log;
}

/** Takes exports from HTTP and gRPC alike, and answers only once the stream has them on disk. */
export class Receiver {
  readonly counts: ReceivedCounts = {
    requests: 0,
    records: 0,
    spans: 0,
    dataPoints: 0,
    rejectedRecords: {},
    refusedRequests: {},
  };
  readonly rates = bySignal(() => new Rate());
  /** Requests that have not been answered yet. */
  open = 0;
  #stopping = false;
  readonly #budget = new Budget(MAX_BYTES_IN_FLIGHT);
  readonly #parts: ReceiverParts;
  readonly #commits: Record<Signal, GroupCommit>;
  readonly #away: Outage;
  readonly #full: Record<Signal, Outage>;

  constructor(parts: ReceiverParts) {
    this.#parts = parts;
    this.#commits = bySignal((signal) => new GroupCommit(parts.streams[signal]));
    this.#away = new Outage(parts.log, 'Receiving again.');
    this.#full = bySignal((signal) => new Outage(parts.log, `Receiving ${signal} again.`));
  }

  get bytesInFlight(): number {
    return this.#budget.used;
  }

  /** From now on, new requests are told to retry. Open ones are seen through. */
  refuseMore(): void {
    this.#stopping = true;
  }

  /** `read` fetches the request, charging its bytes to the lease. This never throws. */
  async receive(read: (lease: Lease) => Promise<Export>): Promise<Outcome> {
    const lease = this.#budget.lease();
    let signal: Signal = 'logs';
    this.open++;
    try {
      if (this.#stopping) throw new Refusal('unavailable', 'Lanner is stopping. Retry when it is back.');
      const request = await read(lease);
      signal = request.signal;
      reclaimAfter(request.body.length);
      await this.#checkRoute(request);
      const { messages, accepted, rejections, warning, isCanonical } = await this.#prepare(request, lease);
      if (messages.length > 0) {
        const [key, via] = [request.idempotencyKey, request.via.join()];
        await this.#commits[signal].publish(
          messages.map(({ data, records }, part) => ({
            data,
            records,
            via,
            isCanonical,
            key: key && keyOf(key, part, data),
          })),
        );
        this.#away.end();
        this.#full[signal].end();
      }
      this.counts.requests++;
      this.counts[COUNTERS[signal]] += accepted;
      this.rates[signal].add(accepted);
      for (const { cause, records } of rejections) add(this.counts.rejectedRecords, cause, records);
      if (warning) return { signal, rejectedRecords: 0, message: warning };
      return rejections.length > 0 ? partialSuccess(signal, rejections) : undefined;
    } catch (error) {
      const refusal = error instanceof Refusal ? error : this.#unavailable(signal, error);
      add(this.counts.refusedRequests, refusal.reason, 1);
      return refusal;
    } finally {
      this.open--;
      lease.release();
    }
  }

  /** Refuses what would go nowhere, or round in a circle. */
  async #checkRoute({ signal, via }: Export): Promise<void> {
    const { streams, isWanted } = this.#parts;
    if (!(await isWanted(signal))) {
      throw new Refusal(
        'no_target',
        `This Lanner does not store ${signal}, and has no target to pass them on to. See --store and --forward, or send them elsewhere.`,
      );
    }
    if (via.length > MAX_FORWARD_HOPS)
      throw new Refusal(
        'loop',
        `This data has been forwarded by more than ${MAX_FORWARD_HOPS} Lanners in a row.`,
      );
    if (via.length > 0 && via.includes((await streams[signal].state()).id))
      throw new Refusal('loop', 'This Lanner has forwarded this data itself, so its targets form a loop.');
  }

  async #prepare({ signal, body: sent, encoding, compression }: Export, lease: Lease): Promise<Accepted> {
    const deflated = sent.length > 0 && (compression === 'gzip' || compression === 'deflate');
    const body = deflated ? await inflate(sent, compression, lease) : sent;
    const zstd = sent.length > 0 && compression === 'zstd';
    const { maxMessageBytes, maxPublishBytes } = this.#parts.streams[signal];
    const input = { signal, body, encoding, zstd, maxMessageBytes };
    const charged = body.length;
    const prepared =
      zstd || body.length > MAX_INLINE_REQUEST_BYTES
        ? await this.#parts.pool.run('prepareRequest', input, { move: [body] })
        : prepareRequest(input);
    if ('refused' in prepared) throw new Refusal(prepared.refused, prepared.message);
    const size = prepared.messages.reduce((sum, { data }) => sum + data.length, 0);
    if (size > maxPublishBytes) throw requestTooLarge(maxPublishBytes, ', which is half of --stream-size');
    if (size > charged) lease.grow(size - charged);
    return prepared;
  }

  /** Whatever went wrong on this side, the sender must try again, which it does not after a 500. */
  #unavailable(signal: Signal, error: unknown): Refusal {
    const reason = error instanceof StreamFullError ? 'stream_full' : 'unavailable';
    const outage = reason === 'stream_full' ? this.#full[signal] : this.#away;
    outage.begin(`Telling senders to retry: ${messageOf(error)}.${adviceFor(error)}`);
    return new Refusal(reason, `The records could not be made durable: ${messageOf(error)}. Retry shortly.`);
  }
}

/** The content is part of the key, so a sender that reuses one key for different records loses none. */
function keyOf(idempotencyKey: string, part: number, data: Uint8Array): string {
  return createHash('sha256').update(`${part} ${idempotencyKey}\n`).update(data).digest('hex').slice(0, 32);
}

function add(counts: Record<string, number>, cause: string, amount: number): void {
  counts[cause] = (counts[cause] ?? 0) + amount;
}

function partialSuccess(signal: Signal, rejections: Rejection[]): PartialSuccess {
  const parts = rejections.map(
    ({ records, explanation }) => `${formatRecords(signal, records)} ${explanation}`,
  );
  return {
    signal,
    rejectedRecords: rejections.reduce((sum, { records }) => sum + records, 0),
    message: `Left out ${parts.join('; ')}. Any others were accepted.`,
  };
}
