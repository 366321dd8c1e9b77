import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { post } from '@lanner/protocol/client';
import type { Signal } from '@lanner/protocol/otlp';
import { backoffAfter, type Outcome, unreachable } from '@lanner/protocol/retry';
import { type Api, ClientError } from './api.ts';

export interface Parcel {
  signal: Signal;
  records: number;
  /** One request as protobuf, or several as JSON. */
  requests: Buffer | { text: string; records: number }[];
}

export interface SenderSettings {
  /** With more than this waiting, `room` waits; or, for a source that must not be held up, the oldest are dropped. */
  maxBytes: number;
  whenFull: 'wait' | 'drop';
  /** How long Lanner may be out of reach before this gives up. One that says "retry" is waited for without limit. */
  patienceMs: number;
  say(message: string): void;
}

const TIMEOUT_MS = 60_000;

/** A wait that is shorter is not worth a word. */
const NOTICE_MS = 2000;

const sizeOf = ({ requests }: Parcel): number =>
  Array.isArray(requests) ? requests.reduce((sum, { text }) => sum + text.length, 0) : requests.length;

/** Sends requests one after another, so that records with the same time keep their order. */
export class Sender {
  /** Records that Lanner has acknowledged. */
  sent = 0;
  /** Records that it has refused for good, by its reason. */
  readonly refused = new Map<string, number>();
  readonly #api: Api;
  readonly #settings: SenderSettings;
  readonly #waiting: Parcel[] = [];
  readonly #closing = new AbortController();
  #bytes = 0;
  #running: Promise<void> | undefined;
  #step: Promise<void> = Promise.resolve();
  #failure: unknown;

  constructor(api: Api, settings: SenderSettings) {
    this.#api = api;
    this.#settings = settings;
  }

  add(parcel: Parcel): void {
    const { maxBytes, whenFull } = this.#settings;
    if (this.#failure) return;
    this.#waiting.push(parcel);
    this.#bytes += sizeOf(parcel);
    while (whenFull === 'drop' && this.#bytes > maxBytes && this.#waiting.length > 2)
      this.#bytes -= sizeOf(this.#waiting.splice(1, 1)[0]);
    this.#running ??= this.#run();
  }

  /** Rejects once sending has failed for good, unless records may be dropped. */
  async room(): Promise<void> {
    if (this.#settings.whenFull === 'drop') return;
    while (this.#bytes > this.#settings.maxBytes && !this.#failure) await this.#step;
    if (this.#failure) throw this.#failure;
  }

  /** Waits until all is sent, and rejects if it is not. */
  async finish(): Promise<void> {
    await this.#running;
    if (this.#failure) throw this.#failure;
  }

  /** Gives up what is left, unless it goes within this time. */
  giveUpIn(ms: number): void {
    globalThis
      .setTimeout(() => this.#closing.abort(new ClientError('Lanner has not taken the last records.')), ms)
      .unref();
  }

  async #run(): Promise<void> {
    while (this.#waiting.length > 0 && !this.#failure) {
      const [parcel] = this.#waiting;
      this.#step = this.#deliver(parcel)
        .catch((error) => {
          this.#failure = this.#closing.signal.reason ?? error;
        })
        .then(() => {
          this.#bytes -= sizeOf(parcel);
          this.#waiting.shift();
        });
      await this.#step;
    }
    this.#running = undefined;
  }

  async #deliver({ signal, records, requests }: Parcel): Promise<void> {
    const isJson = Array.isArray(requests);
    const outcome = await this.#post(
      signal,
      isJson ? Buffer.from(requests.map(({ text }) => text).join('\n')) : requests,
      isJson,
    );
    // A signal that this Lanner does not take must not cost the others.
    const isUnwanted = outcome.kind === 'refused' && outcome.cure === 'address' && signal !== 'logs';
    if (outcome.kind === 'refused' && outcome.cure && !isUnwanted)
      throw this.#api.refusal(
        outcome.cure === 'credentials' ? 401 : 404,
        `${this.#api.url} ${outcome.reason}.`,
      );
    const rejected = outcome.kind === 'accepted' ? Math.min(records, outcome.rejected) : records;
    if (outcome.kind !== 'accepted' && !isUnwanted && isJson && requests.length > 1) {
      // One bad request must not cost its neighbours.
      for (const request of requests)
        await this.#deliver({ signal, records: request.records, requests: [request] });
      return;
    }
    this.sent += records - rejected;
    if (rejected > 0) this.refused.set(outcome.reason, (this.refused.get(outcome.reason) ?? 0) + rejected);
  }

  /** Tries until there is a final answer. */
  async #post(name: Signal, body: Buffer, isJson: boolean): Promise<Outcome> {
    const { patienceMs, say } = this.#settings;
    const { signal } = this.#closing;
    const headers = { ...this.#api.headers, 'idempotency-key': randomUUID() };
    const start = performance.now();
    let hasSaid = false;
    for (let [failures, answeredAt] = [0, start]; ; failures++) {
      const call = {
        url: new URL(`${this.#api.url}/v1/${name}`),
        headers,
        body,
        compression: undefined,
        timeoutMs: TIMEOUT_MS,
        tls: {},
        signal,
      };
      const outcome = await post(call, isJson).catch(unreachable);
      if (outcome.kind !== 'busy' && outcome.kind !== 'unreachable') return outcome;
      if (outcome.kind === 'busy') answeredAt = performance.now();
      if (performance.now() - answeredAt > patienceMs)
        throw new ClientError(`${this.#api.url} ${outcome.reason}. Start it again with "lanner up".`);
      if (!hasSaid && performance.now() - start > NOTICE_MS) {
        say(`${this.#api.url} ${outcome.reason}. Waiting for it.`);
        hasSaid = true;
      }
      await setTimeout(
        backoffAfter(failures, 1000) + (outcome.kind === 'busy' ? outcome.retryAfterMs : 0),
        undefined,
        { signal },
      );
    }
  }
}
