import { createHash } from 'node:crypto';
import type { StatusResponse } from '../api/types.ts';
import { MAX_BYTES_IN_FLIGHT, MAX_INLINE_REQUEST_BYTES } from '../limits.ts';
import { type Log, messageOf, Outage } from '../log.ts';
import { type LogStream, StreamFullError } from '../stream/log-stream.ts';
import type { Lane } from '../workers/lane.ts';
import { type Compression, inflate } from './body.ts';
import { Budget, type Lease } from './budget.ts';
import { type Encoding, prepareRequest } from './prepare.ts';
import { Refusal, requestTooLarge } from './refusal.ts';
import type { Rejection, SplitRequest } from './split-request.ts';

/** A request as either transport hands it over. */
export interface Export {
  body: Buffer;
  encoding: Encoding;
  compression: Compression;
  idempotencyKey: string | undefined;
}

export interface PartialSuccess {
  rejectedRecords: number;
  message: string;
}

/** An acknowledgement, with what was left out if anything was; or a refusal. */
export type Outcome = PartialSuccess | undefined | Refusal;

/** Takes exports from HTTP and gRPC alike, and answers only once the stream has them on disk. */
export class Receiver {
  readonly counts: StatusResponse['received'] = {
    requests: 0,
    records: 0,
    rejectedRecords: {},
    refusedRequests: {},
  };
  /** Requests that have not been answered yet. */
  open = 0;
  #stopping = false;
  readonly #budget = new Budget(MAX_BYTES_IN_FLIGHT);
  readonly #stream: LogStream;
  readonly #lane: Lane;
  readonly #outage: Outage;

  constructor(stream: LogStream, lane: Lane, log: Log) {
    this.#stream = stream;
    this.#lane = lane;
    this.#outage = new Outage(log, 'Receiving again.');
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
    this.open++;
    try {
      if (this.#stopping) throw new Refusal('unavailable', 'Lanner is stopping. Retry when it is back.');
      const request = await read(lease);
      const { messages, accepted, rejections } = await this.#prepare(request, lease);
      if (messages.length > 0) {
        const key = request.idempotencyKey;
        await this.#stream.publish(
          messages.map((data, part) => ({ data, key: key && keyOf(key, part, data) })),
        );
        this.#outage.end();
      }
      this.counts.requests++;
      this.counts.records += accepted;
      for (const { cause, records } of rejections) add(this.counts.rejectedRecords, cause, records);
      return rejections.length > 0 ? partialSuccess(rejections) : undefined;
    } catch (error) {
      const refusal = error instanceof Refusal ? error : this.#unavailable(error);
      add(this.counts.refusedRequests, refusal.reason, 1);
      return refusal;
    } finally {
      this.open--;
      lease.release();
    }
  }

  async #prepare({ body: sent, encoding, compression }: Export, lease: Lease): Promise<SplitRequest> {
    const deflated = sent.length > 0 && (compression === 'gzip' || compression === 'deflate');
    const body = deflated ? await inflate(sent, compression, lease) : sent;
    const zstd = sent.length > 0 && compression === 'zstd';
    const input = { body, encoding, zstd, maxMessageBytes: this.#stream.maxMessageBytes };
    const charged = body.length;
    const prepared =
      zstd || body.length > MAX_INLINE_REQUEST_BYTES
        ? await this.#lane.run('prepareRequest', input, { move: [body] })
        : prepareRequest(input);
    if ('refused' in prepared) throw new Refusal(prepared.refused, prepared.message);
    const size = prepared.messages.reduce((sum, message) => sum + message.length, 0);
    const { maxPublishBytes } = this.#stream;
    if (size > maxPublishBytes) throw requestTooLarge(maxPublishBytes, ', which is half of --stream-size');
    if (size > charged) lease.grow(size - charged);
    return prepared;
  }

  /** Whatever went wrong on this side, the sender must try again, which it does not after a 500. */
  #unavailable(error: unknown): Refusal {
    const reason = error instanceof StreamFullError ? 'stream_full' : 'unavailable';
    this.#outage.begin(`Telling senders to retry: ${messageOf(error)}.`);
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

function partialSuccess(rejections: Rejection[]): PartialSuccess {
  const parts = rejections.map(
    ({ records, explanation }) => `${records} ${records === 1 ? 'record' : 'records'} ${explanation}`,
  );
  return {
    rejectedRecords: rejections.reduce((sum, { records }) => sum + records, 0),
    message: `Left out ${parts.join('; ')}. Any others were accepted.`,
  };
}
