import { AckPolicy, createInbox, DeliverPolicy, JsHeaders, type Msg, nanos, type Subscription } from 'nats';
import { reclaimAfter } from '../bytes/reclaim.ts';
import { MAX_MESSAGE_BYTES, MESSAGE_OVERHEAD_BYTES, TARGET_MESSAGE_BYTES } from '../limits.ts';
import {
  CANONICAL_HEADER,
  FORMAT_HEADER,
  KEY_HEADER,
  RECORDS_HEADER,
  type StreamMessage,
  VIA_HEADER,
  WRITER_KEY_HEADER,
} from './message.ts';
import type { OtlpStream } from './otlp-stream.ts';

export interface ReadFrom {
  /** The stream that `after` counts in. */
  streamId: string;
  after: number;
  /** No more is asked for while this much is waiting to be taken. */
  bufferBytes: number;
  /** Leaves the messages' data out. */
  headersOnly?: true;
  /** Gives each message's data the place where it is to wait. */
  keep?: (data: Uint8Array) => Uint8Array;
}

const PULL_MESSAGES = 2048;
const PULL_EXPIRY_MS = 5000;
const USUAL_PULL_BYTES = 2 * TARGET_MESSAGE_BYTES;

/** NATS forgets the consumer of a reader that died or stalled after this long. */
const CONSUMER_IDLE_MS = 60_000;

/**
 * Reads the stream in order, at the pace of its caller. It never recovers by itself: the library's consumers
 * do, and would carry on at the same sequence number in a stream that was made anew. On any doubt it fails,
 * and the caller works out its position again.
 * https://docs.nats.io/reference/reference-protocols/nats_api_reference#fetching-the-next-message-from-a-pull-based-consumer
 */
export class StreamReader {
  readonly #stream: OtlpStream;
  readonly #consumer: string;
  readonly #from: ReadFrom;
  readonly #subscription: Subscription;
  readonly #signals: AbortSignal[];
  #waiting: StreamMessage[] = [];
  #waitingBytes = 0;
  #delivered = 0;
  #pull: { messages: number; bytes: number; watchdog: NodeJS.Timeout } | undefined;
  #failure: unknown;
  #changed = (): void => {};

  private constructor(stream: OtlpStream, consumer: string, from: ReadFrom, signals: AbortSignal[]) {
    this.#stream = stream;
    this.#consumer = consumer;
    this.#from = from;
    this.#signals = signals;
    this.#subscription = stream.connection.nats.subscribe(createInbox(), {
      callback: (error, message) => (error ? this.#fail(error) : this.#receive(message)),
    });
    for (const signal of signals) signal.addEventListener('abort', this.#onAbort);
    this.#onAbort();
  }

  static async open(stream: OtlpStream, from: ReadFrom, signal: AbortSignal): Promise<StreamReader> {
    const { lost } = stream.connection;
    const { name } = await stream.connection.use(() =>
      stream.manager.consumers.add(stream.name, {
        deliver_policy: DeliverPolicy.StartSequence,
        opt_start_seq: from.after + 1,
        // Each caller keeps its own position. An acknowledgement could only disagree with it.
        ack_policy: AckPolicy.None,
        headers_only: from.headersOnly ?? false,
        mem_storage: true,
        num_replicas: 1,
        inactive_threshold: nanos(CONSUMER_IDLE_MS),
      }),
    );
    if ((await stream.state()).id !== from.streamId) throw new Error('the stream was replaced');
    const reader = new StreamReader(stream, name, from, [lost, signal]);
    reader.#requestMore(USUAL_PULL_BYTES);
    return reader;
  }

  /**
   * Waits until there are messages, and then up to `lingerMs` more for the buffer to fill. Takes them all.
   * `onTaken` runs before any later message is kept.
   */
  async take(lingerMs = 0, onTaken?: () => void): Promise<StreamMessage[]> {
    const deadline = performance.now() + lingerMs;
    await this.#until(() => this.#waiting.length > 0);
    let lingering = deadline > performance.now();
    if (lingering) {
      const timer = setTimeout(() => {
        lingering = false;
        this.#changed();
      }, deadline - performance.now());
      await this.#until(() => !lingering || this.#isFull).finally(() => clearTimeout(timer));
    }
    const messages = this.#waiting;
    this.#waiting = [];
    this.#waitingBytes = 0;
    onTaken?.();
    this.#requestMore(USUAL_PULL_BYTES);
    return messages;
  }

  close(): void {
    this.#fail(new Error('the reader is closed'));
  }

  get #isFull(): boolean {
    return this.#waitingBytes >= this.#from.bufferBytes;
  }

  async #until(condition: () => boolean): Promise<void> {
    while (!this.#failure && !condition()) {
      await new Promise<void>((resolve) => {
        this.#changed = resolve;
      });
    }
    if (this.#failure) throw this.#failure;
  }

  #requestMore(bytes: number): void {
    if (this.#pull || this.#failure || this.#isFull) return;
    const watchdog = setTimeout(() => this.#fail(new Error('NATS stopped answering')), 3 * PULL_EXPIRY_MS);
    this.#pull = { messages: PULL_MESSAGES, bytes, watchdog };
    this.#stream.connection.nats.publish(
      `$JS.API.CONSUMER.MSG.NEXT.${this.#stream.name}.${this.#consumer}`,
      JSON.stringify({ batch: PULL_MESSAGES, max_bytes: bytes, expires: nanos(PULL_EXPIRY_MS) }),
      { reply: this.#subscription.getSubject() },
    );
  }

  #endPull(nextBytes: number): void {
    clearTimeout(this.#pull?.watchdog);
    this.#pull = undefined;
    this.#requestMore(nextBytes);
  }

  #receive(message: Msg): void {
    const pull = this.#pull;
    if (!message.reply) {
      const { code, description = '' } = message.headers ?? {};
      if (code === 408 || /batch completed/i.test(description)) this.#endPull(USUAL_PULL_BYTES);
      else if (!/exceeds maxbytes/i.test(description))
        this.#fail(new Error(`NATS answered ${code} ${description}`));
      else if (pull?.messages !== PULL_MESSAGES) this.#endPull(USUAL_PULL_BYTES);
      else this.#endPull(MAX_MESSAGE_BYTES + MESSAGE_OVERHEAD_BYTES);
      return;
    }
    // $JS.ACK.[domain.account.]stream.consumer.deliveries.sequence.delivered.time.pending[.random]
    const tokens = message.reply.split('.');
    const [sequence, delivered, time] = tokens.slice(tokens.length === 9 ? 5 : 7);
    if (Number(delivered) !== ++this.#delivered) {
      this.#fail(new Error('a message was lost on the way from NATS'));
      return;
    }
    this.#waiting.push({
      data: this.#from.keep?.(message.data) ?? message.data,
      key: message.headers?.get(KEY_HEADER) || message.headers?.get(WRITER_KEY_HEADER) || undefined,
      format: message.headers?.get(FORMAT_HEADER) || undefined,
      records: Number(message.headers?.get(RECORDS_HEADER)) || 0,
      isCanonical: message.headers?.has(CANONICAL_HEADER),
      via: message.headers?.get(VIA_HEADER) ?? '',
      size: message.data.length || Number(message.headers?.get(JsHeaders.MessageSizeHdr)) || 0,
      sequence: Number(sequence),
      arrivedNs: BigInt(time),
    });
    reclaimAfter(message.data.length);
    // The overhead keeps a flood of tiny messages from piling up by the hundred thousand.
    this.#waitingBytes += message.data.length + MESSAGE_OVERHEAD_BYTES;
    if (pull) {
      pull.bytes -= wireSize(message);
      // A pull that is used up exactly ends without a status.
      if (--pull.messages === 0 || pull.bytes === 0) this.#endPull(USUAL_PULL_BYTES);
    }
    this.#changed();
  }

  readonly #onAbort = (): void => {
    const aborted = this.#signals.find((signal) => signal.aborted);
    if (aborted) this.#fail(aborted.reason);
  };

  #fail(failure: unknown): void {
    if (this.#failure) return;
    this.#failure = failure;
    clearTimeout(this.#pull?.watchdog);
    for (const signal of this.#signals) signal.removeEventListener('abort', this.#onAbort);
    this.#subscription.unsubscribe();
    const { connection, manager, name } = this.#stream;
    // NATS removes an idle consumer anyway; this only does it sooner.
    connection.use(() => manager.consumers.delete(name, this.#consumer)).catch(() => {});
    this.#changed();
  }
}

/** What a message counts against a pull's `max_bytes`. The library has the method but does not declare it. */
function wireSize(message: Msg): number {
  return (message as Msg & { size(): number }).size();
}
