import type { Signal } from '@lanner/protocol/api-types';
import { ErrorCode, NatsError, StorageType } from 'nats';
import { MiB, PUBLISH_TIMEOUT_MS } from '../limits.ts';
import { hasCode, JETSTREAM } from '../stream/error-codes.ts';
import type { OtlpStream } from '../stream/otlp-stream.ts';
import { sequenceOf } from '../stream/publish.ts';
import type { Ledger } from './ledger.ts';

export interface Entry {
  ledger: Ledger;
  /** 0 for one that has never been written. */
  revision: number;
}

/** Another process has written the ledger since it was read. */
export class SupersededError extends Error {}

/** Room for thousands of ledgers. Some NATS accounts insist on a limit. */
const MAX_BYTES = 8 * MiB;

/**
 * Keeps the ledgers in a stream of their own, the newest of each. They are in NATS and not in Postgres so that
 * forwarding goes on without Postgres, and so that they are backed up, or lost, with the messages they count.
 */
export class Ledgers {
  readonly #logs: OtlpStream;
  readonly #name: string;

  constructor(logs: OtlpStream) {
    this.#logs = logs;
    this.#name = `${logs.name}+targets`;
  }

  /** Gives their stream as many replicas as the settings say. */
  async replicate(): Promise<void> {
    const { connection, manager, replicas } = this.#logs;
    if (!replicas) return;
    await connection
      .use(() => manager.streams.update(this.#name, { num_replicas: replicas }))
      .catch(undefinedIfMissing);
  }

  async list(): Promise<Entry[]> {
    const { connection, manager } = this.#logs;
    const info = await connection
      .use(() => manager.streams.info(this.#name, { subjects_filter: '>' }))
      .catch(undefinedIfMissing);
    const subjects = Object.keys(info?.state.subjects ?? {}).sort();
    return (await Promise.all(subjects.map((subject) => this.#read(subject)))).flatMap(
      (entry) => entry ?? [],
    );
  }

  get(name: string, signal: Signal): Promise<Entry | undefined> {
    return this.#read(this.#subjectOf({ name, signal }));
  }

  /** Writes on the condition that nobody else has since `revision`, and returns the new revision. */
  async put({ ledger, revision }: Entry): Promise<number> {
    const data = JSON.stringify(ledger);
    if (revision === 0) await this.#create();
    try {
      const answer = await this.#logs.connection.use((nats) =>
        nats
          .jetstream({ timeout: PUBLISH_TIMEOUT_MS })
          .publish(this.#subjectOf(ledger), data, { expect: { lastSubjectSequence: revision } }),
      );
      return sequenceOf(answer);
    } catch (error) {
      const isGone = error instanceof NatsError && error.code === ErrorCode.NoResponders && !error.api_error;
      throw isGone || hasCode(error, JETSTREAM.wrongLastSequence) ? new SupersededError() : error;
    }
  }

  /** Unless there is one of that name, as when another process with the same settings was first. */
  async add(ledger: Ledger): Promise<void> {
    await this.put({ ledger, revision: 0 }).catch((error) => {
      if (!(error instanceof SupersededError)) throw error;
    });
  }

  /** A ledger that has been written since stays. */
  async remove({ ledger, revision }: Entry): Promise<void> {
    const { connection, manager } = this.#logs;
    await connection.use(() =>
      manager.streams.purge(this.#name, { filter: this.#subjectOf(ledger), seq: revision + 1 }),
    );
  }

  #subjectOf({ name, signal }: Pick<Ledger, 'name' | 'signal'>): string {
    return `${this.#name}.${name}.${signal}`;
  }

  async #read(subject: string): Promise<Entry | undefined> {
    const { connection, manager } = this.#logs;
    const message = await connection
      .use(() => manager.streams.getMessage(this.#name, { last_by_subj: subject }))
      .catch(undefinedIfMissing);
    if (!message) return undefined;
    const ledger = message.json<Ledger>();
    if (ledger.format !== 1) throw new Error(`${subject} was written by a newer Lanner`);
    return { ledger, revision: message.seq };
  }

  async #create(): Promise<void> {
    const { connection, manager } = this.#logs;
    const settings = {
      name: this.#name,
      subjects: [`${this.#name}.>`],
      storage: StorageType.File,
      max_msgs_per_subject: 1,
      max_bytes: MAX_BYTES,
      num_replicas: this.#logs.replicas ?? 1,
    };
    await connection
      .use(() => manager.streams.add(settings))
      .catch((error) => {
        if (!hasCode(error, JETSTREAM.nameInUse)) throw error;
      });
  }
}

function undefinedIfMissing(error: unknown): undefined {
  if (hasCode(error, JETSTREAM.noStream) || hasCode(error, JETSTREAM.noMessage)) return undefined;
  throw error;
}
