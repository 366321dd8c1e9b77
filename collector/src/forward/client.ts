import { GrpcChannel, post } from '@lanner/protocol/client';
import { SIGNALS, type Signal } from '@lanner/protocol/otlp';
import { type Outcome, unreachable } from '@lanner/protocol/retry';
import { censor } from './censor.ts';
import type { Target } from './target.ts';

export type { Outcome };

/** Sends one signal to one target. Nothing that it returns holds a secret. */
export class Client {
  readonly #target: Target;
  readonly #signal: Signal;
  readonly #version: string;
  readonly #url: URL;
  readonly #grpc = new GrpcChannel();

  constructor(target: Target, signal: Signal, version: string) {
    this.#target = target;
    this.#signal = signal;
    this.#version = version;
    this.#url = new URL(target.url);
    this.#url.pathname = `${this.#url.pathname.replace(/\/+$/, '')}/v1/${signal}`;
  }

  /** Rejects only when `abort` does. */
  async send(body: Uint8Array, ownHeaders: Record<string, string>, abort: AbortSignal): Promise<Outcome> {
    const { protocol, compression, headers, secrets, timeoutMs, tls } = this.#target;
    const call = {
      url: this.#url,
      headers: { 'user-agent': `lanner/${this.#version}`, ...headers, ...ownHeaders },
      body,
      compression: compression === 'none' ? undefined : compression,
      timeoutMs,
      tls,
      signal: abort,
    };
    const sending =
      protocol === 'grpc'
        ? this.#grpc.call(call, SIGNALS[this.#signal].grpcMethod)
        : post(call, protocol === 'http/json');
    const outcome = await sending.catch(unreachable);
    if (outcome.kind === 'unreachable') abort.throwIfAborted();
    return { ...outcome, reason: censor(outcome.reason, [...Object.values(headers), ...secrets]) };
  }

  close(): void {
    this.#grpc.close();
  }
}
