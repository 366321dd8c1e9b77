import { setTimeout } from 'node:timers/promises';
import type { ErrorResponse, StatusResponse } from '@lanner/protocol/api-types';
import { type FetchOptions, proxiedFetch } from '@lanner/protocol/client';
import { DEFAULTS } from '../settings/definitions.ts';
import { UsageError } from '../settings/usage-error.ts';
import { terminalLog } from '../system/terminal.ts';
import { type Connection, type ConnectionFlags, resolveConnection } from './connection.ts';

export type Parameters = Record<string, string | number | boolean | string[] | undefined>;

/** A command cannot go on. The message says why, and what to do. */
export class ClientError extends Error {
  override readonly name = 'ClientError';
  /** The same request may well succeed later. */
  readonly mayPass: boolean;

  constructor(message: string, mayPass = false) {
    super(message);
    this.mayPass = mayPass;
  }
}

/** Where `docker compose up` puts Lanner, which leaves no file to find it by. */
const STANDARD_URL = 'http://localhost:5678';

const CHECK_TIMEOUT_MS = 10_000;

const FLAGS = /^"(since|until|limit|table|sort)"/;

/** Lanner's HTTP API, for the commands. */
export class Api {
  readonly data: string;
  readonly token: string | undefined;
  readonly #connection: Connection;
  #lastUrl: string | undefined;

  private constructor(connection: Connection) {
    this.data = connection.data;
    this.token = connection.token;
    this.#connection = connection;
  }

  static async find(flags: ConnectionFlags): Promise<Api> {
    return new Api(await resolveConnection(flags, terminalLog));
  }

  /** A local instance may come back on another port. */
  get url(): string {
    const { url, findLocal } = this.#connection;
    this.#lastUrl =
      url ?? findLocal() ?? this.#lastUrl ?? (this.data === DEFAULTS.data ? STANDARD_URL : undefined);
    if (!this.#lastUrl) throw this.#unreachable('');
    return this.#lastUrl;
  }

  get headers(): Record<string, string> {
    return this.token ? { authorization: `Bearer ${this.token}` } : {};
  }

  /** Gives any answer. It rejects only when there is none. */
  async fetch(path: string, init: FetchOptions = {}): Promise<Response> {
    const headers = { ...init.headers, ...this.headers };
    return proxiedFetch(`${this.url}${path}`, { ...init, headers }).catch((error) => {
      if (init.signal?.aborted && init.signal.reason.name !== 'TimeoutError') throw error;
      throw this.#unreachable(error.cause?.code ?? error.cause?.message ?? error.message);
    });
  }

  async request(route: string, parameters: Parameters = {}, init: FetchOptions = {}): Promise<Response> {
    const given = Object.entries(parameters).flatMap(([name, value]): [string, string][] =>
      [value ?? []].flat().map((each) => [name, String(each)]),
    );
    const response = await this.fetch(`/api/v1/${route}?${new URLSearchParams(given)}`, init);
    if (response.ok) return response;
    const { error }: Partial<ErrorResponse> = Object(await response.json().catch(() => undefined));
    if (error?.position !== undefined)
      throw new UsageError(`${error.message}\n  ${parameters.q}\n  ${' '.repeat(error.position)}^`);
    if (error?.code === 'query_timeout' || error?.code === 'too_many_groups')
      throw new ClientError(error.message);
    if (response.status === 400 && error) throw new UsageError(error.message.replace(FLAGS, '--$1'));
    throw this.refusal(response.status, error?.message);
  }

  async get<Answer>(route: string, parameters?: Parameters, init?: FetchOptions): Promise<Answer> {
    const response = await this.request(route, parameters, init);
    return response.json().catch(() => {
      throw this.refusal(response.status, undefined);
    }) as Promise<Answer>;
  }

  /** Fails at once, and with what to do, when there is no Lanner. It needs no token. */
  async check(): Promise<void> {
    const response = await this.fetch('/healthz', { signal: AbortSignal.timeout(CHECK_TIMEOUT_MS) });
    const { status } = Object(await response.json().catch(() => undefined));
    if (status === 'alive') return;
    const refusal = this.refusal(response.status, undefined);
    if (!refusal.mayPass) throw refusal;
  }

  /** Gives what was acknowledged the time to become searchable, so that the next command finds it. */
  async waitUntilStored(timeoutMs: number): Promise<void> {
    const start = performance.now();
    for (
      let deadline = start + timeoutMs, least = Infinity;
      performance.now() < deadline;
      await setTimeout(25)
    ) {
      const waitedMs = performance.now() - start;
      // A token that may only send cannot ask.
      const status = await this.get<StatusResponse>('status').catch(() => undefined);
      // An earlier release has only the figures of logs.
      const stores = Object.values(status?.signals ?? { logs: status });
      const pending = stores.reduce((sum, store) => sum + (store?.pending ?? 0), 0);
      const lagSeconds = Math.max(0, ...stores.map((store) => store?.lagSeconds ?? 0));
      // Others may be sending too. What has waited less long than this is theirs.
      if (!pending || (lagSeconds || Infinity) * 1000 < waitedMs) return;
      if (pending < least) [least, deadline] = [pending, performance.now() + timeoutMs];
    }
  }

  /** `said` is Lanner's own message, if the answer was Lanner's. */
  refusal(status: number, said: string | undefined): ClientError {
    if (status === 401 || status === 403)
      return new ClientError(
        `${said ?? `${this.url} answered ${status}.`} Give a token with --token or LANNER_TOKEN.`,
      );
    const mayPass = [429, 502, 503, 504].includes(status);
    return new ClientError(
      said ?? `${this.url} answered ${status}, and not as Lanner does. Check --url.`,
      mayPass,
    );
  }

  #unreachable(cause: string): ClientError {
    // Node's HTTP parser has these codes.
    if (cause.startsWith('HPE_'))
      return new ClientError(
        `${this.#lastUrl} does not speak HTTP/1, so it may be a gRPC port. Give the dashboard's address as --url.`,
      );
    return new ClientError(
      this.#connection.url
        ? `Lanner cannot be reached at ${this.#lastUrl} (${cause}). Start it with "lanner up", or check --url.`
        : 'No Lanner is running here. Start one with "lanner up", or give the address of another with --url.',
      true,
    );
  }
}
