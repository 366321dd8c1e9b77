import { SIGNALS, type Signal } from '@lanner/protocol/otlp';
import { ErrorCode, type JetStreamClient, type JetStreamManager, NatsError } from 'nats';
import { MAX_MESSAGE_BYTES, MESSAGE_OVERHEAD_BYTES, PUBLISH_TIMEOUT_MS } from '../limits.ts';
import { nanosecondsOf, parseInstant } from '../otlp/time.ts';
import { messageOf } from '../runtime/log.ts';
import { Connection, type ConnectionSettings } from './connection.ts';
import { hasCode, JETSTREAM } from './error-codes.ts';
import type { OutgoingMessage } from './message.ts';
import { ID_KEY, infoOrCreate, setUp } from './provision.ts';
import { publishMessage } from './publish.ts';

export interface StreamSettings extends ConnectionSettings {
  name: string;
  maxBytes: number;
  /** Undefined leaves a stream as it is, and gives a new one a single copy. */
  replicas?: number | undefined;
}

export interface StreamState {
  /** Differs after the stream was lost and made again, when its sequence numbers start over. */
  id: string;
  firstSequence: number;
  lastSequence: number;
  bytes: number;
  maxBytes: number;
  replicas: number;
}

export class StreamFullError extends Error {
  constructor(signal: Signal) {
    super(`the stream is full of ${SIGNALS[signal].unit}s that are not stored or forwarded yet`);
  }
}

/** The JetStream stream that every record of one signal passes through. It is made, and made again, when it is missing. */
export class OtlpStream {
  readonly connection: Connection;
  readonly manager: JetStreamManager;
  readonly name: string;
  readonly signal: Signal;
  readonly subject: string;
  /** These two as the settings have them. */
  readonly maxBytes: number;
  readonly replicas: number | undefined;
  /** Runs before the stream is made anew, and so before anything in it is acknowledged. */
  beforeCreating = async (): Promise<void> => {};
  readonly #client: JetStreamClient;
  #wasMade = false;

  private constructor(
    connection: Connection,
    manager: JetStreamManager,
    { name, maxBytes, replicas }: Omit<StreamSettings, 'url'>,
    signal: Signal,
  ) {
    this.connection = connection;
    this.manager = manager;
    this.name = name;
    this.signal = signal;
    this.subject = `${name}.${signal}`;
    this.#client = connection.nats.jetstream({ timeout: PUBLISH_TIMEOUT_MS });
    this.replicas = replicas;
    this.maxBytes = maxBytes;
  }

  /** Connects, and gives the stream of logs. */
  static async open(settings: StreamSettings): Promise<OtlpStream> {
    const connection = await Connection.open(settings);
    try {
      const manager = await connection.nats.jetstreamManager({ checkAPI: false });
      const stream = new OtlpStream(connection, manager, settings, 'logs');
      await setUp(stream);
      return stream;
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  /** Traces and metrics have streams of their own, so that no amount of them can crowd out the logs. */
  siblingFor(signal: Signal): OtlpStream {
    // No name that a user can choose has a plus.
    const settings = { name: `${this.name}+${signal}`, maxBytes: this.maxBytes, replicas: this.replicas };
    return signal === this.signal ? this : new OtlpStream(this.connection, this.manager, settings, signal);
  }

  /** The largest `data` that can be published. */
  get maxMessageBytes(): number {
    const maxPayload = this.connection.nats.info?.max_payload ?? MAX_MESSAGE_BYTES;
    return Math.min(MAX_MESSAGE_BYTES, maxPayload) - MESSAGE_OVERHEAD_BYTES;
  }

  /** More than this may never fit at once, beside the last stored message, which is never removed. */
  get maxPublishBytes(): number {
    return Math.floor(this.maxBytes / 2);
  }

  async state(): Promise<StreamState> {
    const { config, state, cluster } = await this.connection.use(() => infoOrCreate(this));
    // Then any server answers, with figures that may be behind.
    if (config.num_replicas > 1 && !cluster?.leader) throw new Error('the stream has no leader');
    const id = config.metadata?.[ID_KEY];
    if (!id) throw new Error('it exists, but was not made by Lanner; choose another name with --nats-stream');
    return {
      id,
      firstSequence: state.messages > 0 ? state.first_seq : state.last_seq + 1,
      lastSequence: state.last_seq,
      bytes: state.bytes,
      maxBytes: config.max_bytes,
      replicas: config.num_replicas,
    };
  }

  /**
   * JetStream reserves a stream's whole size. So one for traces or metrics is made only when it is first needed, and
   * until then counts as empty. That of logs is always made.
   */
  async stateIfMade(): Promise<StreamState> {
    if (await this.isMade()) return this.state();
    return {
      id: '',
      firstSequence: 1,
      lastSequence: 0,
      bytes: 0,
      maxBytes: this.maxBytes,
      replicas: this.replicas ?? 1,
    };
  }

  async isMade(): Promise<boolean> {
    if (!this.name.includes('+') || this.#wasMade) return true;
    this.#wasMade = await this.connection
      .use(() => this.manager.streams.info(this.name))
      .then(Boolean, (error) => {
        if (hasCode(error, JETSTREAM.noStream)) return false;
        throw error;
      });
    return this.#wasMade;
  }

  /** Resolves once JetStream has confirmed every message. */
  async publish(messages: OutgoingMessage[]): Promise<void> {
    if (messages.length > 1) await this.#checkRoom(messages);
    try {
      await this.#publishAll(messages);
    } catch (error) {
      if (!(error instanceof NatsError) || error.code !== ErrorCode.NoResponders || error.api_error)
        throw error;
      // Nothing listens on the subject, so nothing was stored: the stream is gone.
      await this.state();
      await this.#publishAll(messages);
    }
  }

  /** When the message arrived, in nanoseconds; undefined when the stream does not hold it. */
  async arrivalOf(sequence: number): Promise<bigint | undefined> {
    if (sequence < 1) return undefined;
    try {
      const { timestamp } = await this.connection.use(() =>
        this.manager.streams.getMessage(this.name, { seq: sequence }),
      );
      const instant = parseInstant(timestamp);
      return instant && nanosecondsOf(instant.ms, instant.ns);
    } catch (error) {
      if (hasCode(error, JETSTREAM.noMessage)) return undefined;
      throw error;
    }
  }

  /** How long ago the message arrived; 0 when that cannot be told. */
  async ageInSeconds(sequence: number): Promise<number> {
    const arrival = await this.arrivalOf(sequence).catch(() => undefined);
    return arrival ? Math.max(0, Date.now() - Number(arrival / 1_000_000n)) / 1000 : 0;
  }

  async removeBefore(sequence: number): Promise<void> {
    // To JetStream, a purge up to sequence 0 is a purge of everything.
    if (sequence > 1)
      await this.connection.use(() => this.manager.streams.purge(this.name, { seq: sequence }));
  }

  /** Frees the stream's disk, and the room that JetStream keeps for it. */
  async delete(): Promise<void> {
    this.#wasMade = false;
    await this.connection
      .use(() => this.manager.streams.delete(this.name))
      .catch((error) => {
        if (!hasCode(error, JETSTREAM.noStream)) throw error;
      });
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  /** A request that would only partly fit is refused whole, so that its retries do not repeat the first part. */
  async #checkRoom(messages: OutgoingMessage[]): Promise<void> {
    const size = messages.reduce((sum, { data }) => sum + data.length + MESSAGE_OVERHEAD_BYTES, 0);
    const { bytes, maxBytes } = await this.state();
    if (bytes + size > maxBytes) throw new StreamFullError(this.signal);
  }

  async #publishAll(messages: OutgoingMessage[]): Promise<void> {
    const publishOne = (message: OutgoingMessage) => publishMessage(this.#client, this.subject, message);
    try {
      // A few at a time, so that a large request does not make small ones wait behind all of it.
      for (let start = 0; start < messages.length; start += 4) {
        await this.connection.use(() => Promise.all(messages.slice(start, start + 4).map(publishOne)));
      }
    } catch (error) {
      throw /maximum bytes exceeded/.test(messageOf(error)) ? new StreamFullError(this.signal) : error;
    }
  }
}
