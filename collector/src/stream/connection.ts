import { setMaxListeners } from 'node:events';
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';
import {
  type ConnectionOptions,
  connect,
  credsAuthenticator,
  ErrorCode,
  Events,
  type NatsConnection,
  NatsError,
} from 'nats';
import { messageOf } from '../runtime/log.ts';
import { describeUrl } from '../runtime/safe-url.ts';
import { SetupError } from '../runtime/setup-error.ts';
import { whyTooOld } from './versions.ts';

const ELECTION_MS = 20_000;

export interface ConnectionSettings {
  /** It may list several servers of a cluster, separated by commas. */
  url: string;
  /** The paths of a certificate authority, a client's certificate and key, and a `.creds` file. */
  files?: Partial<Record<'ca' | 'cert' | 'key' | 'creds', string | undefined>>;
  /** Whoever runs NATS may know why it cannot be reached. */
  whyAway?(): string | undefined;
}

/** A NATS connection that reconnects without limit, and tells its users while it cannot be used. */
export class Connection {
  readonly nats: NatsConnection;
  readonly #whyAway: () => string | undefined;
  #lost = new AbortController();

  private constructor(nats: NatsConnection, whyAway: () => string | undefined) {
    this.nats = nats;
    this.#whyAway = whyAway;
    void this.#watch();
  }

  static async open({ url, files = {}, whyAway = () => undefined }: ConnectionSettings): Promise<Connection> {
    const urls = url.split(',').map((each) => new URL(each.trim()));
    const where = urls.map((each) => describeUrl(each.href)).join(', ');
    const nats = await connect({
      servers: urls.map(({ host }) => host),
      ...credentialsIn(urls[0]),
      ...optionsFrom(urls, files),
      name: 'lanner',
      timeout: 5000,
      pingInterval: 10_000,
      maxReconnectAttempts: -1,
      reconnectTimeWait: 250,
      ignoreAuthErrorAbort: true,
      noAsyncTraces: true,
    }).catch((error) => {
      throw new SetupError(
        `Cannot connect to NATS at ${where}: ${messageOf(error)}. Check --nats-url and that it runs.`,
      );
    });
    const problem = shortcomingOf(nats);
    if (!problem) return new Connection(nats, whyAway);
    await nats.close();
    throw new SetupError(`NATS at ${where} ${problem}.`);
  }

  /** Aborts when the present connection is lost, and is already aborted while there is none. */
  get lost(): AbortSignal {
    return this.#lost.signal;
  }

  /**
   * Runs a request, but fails at once when there is no connection, or when it goes. The client library would
   * wait out its timeout, and senders would not hear "retry" before their own ran out.
   */
  async use<T>(request: (nats: NatsConnection) => Promise<T>): Promise<T> {
    const { lost } = this;
    const why = lost.aborted && this.#whyAway();
    if (why) throw new Error(`NATS is stopped because ${why}`);
    lost.throwIfAborted();
    return new Promise((resolve, reject) => {
      const fail = (): void => reject(lost.reason);
      lost.addEventListener('abort', fail);
      request(this.nats)
        .then(resolve, (error) => reject(withReadableMessage(error)))
        .finally(() => lost.removeEventListener('abort', fail));
    });
  }

  /** For the start, which has no caller that retries. A cluster refuses much while it elects a leader. */
  async despiteElections<T>(attempt: () => Promise<T>): Promise<T> {
    for (const deadline = performance.now() + ELECTION_MS; ; await setTimeout(250)) {
      try {
        return await attempt();
      } catch (error) {
        if (!this.nats.info?.cluster || error instanceof SetupError || performance.now() > deadline)
          throw error;
      }
    }
  }

  async close(): Promise<void> {
    this.#lost.abort(new Error('the connection to NATS is closed'));
    await this.nats.close();
  }

  async #watch(): Promise<void> {
    setMaxListeners(0, this.lost);
    for await (const { type } of this.nats.status()) {
      if (type === Events.Disconnect) this.#lost.abort(new Error('NATS cannot be reached'));
      if (type !== Events.Reconnect) continue;
      this.#lost = new AbortController();
      setMaxListeners(0, this.lost);
    }
  }
}

/** The library's message for a JetStream error is often a bare status, such as "503". */
function withReadableMessage(error: unknown): unknown {
  if (!(error instanceof NatsError)) return error;
  if (error.api_error) error.message = error.api_error.description;
  else if (error.code === ErrorCode.Timeout) error.message = 'NATS did not answer in time';
  else if (error.code === ErrorCode.NoResponders) error.message = 'JetStream is not answering';
  return error;
}

function credentialsIn({ username, password }: URL): Partial<ConnectionOptions> {
  if (password) return { user: decodeURIComponent(username), pass: decodeURIComponent(password) };
  return username ? { token: decodeURIComponent(username) } : {};
}

function optionsFrom(
  urls: URL[],
  files: NonNullable<ConnectionSettings['files']>,
): Partial<ConnectionOptions> {
  const [ca, cert, key, creds] = (['ca', 'cert', 'key', 'creds'] as const).map((name) => {
    try {
      return files[name] && readFileSync(files[name], 'utf8');
    } catch (error) {
      throw new SetupError(`Cannot read --nats-${name}: ${messageOf(error)}.`);
    }
  });
  if (creds !== undefined && !/-BEGIN [A-Z ]*JWT-.*-BEGIN [A-Z ]*SEED-/s.test(creds))
    throw new SetupError(
      `--nats-creds must be a credentials file with a JWT and a seed, which ${files.creds} is not.`,
    );
  const addresses = urls.map(({ hostname }) => hostname.replace(/^\[|]$/g, '')).filter((host) => isIP(host));
  // The library checks the certificate of a server that is given by its address against the name "localhost".
  const verify = (name: string, certificate: PeerCertificate): Error | undefined => {
    const fault = checkServerIdentity(name, certificate);
    const isOfAddress =
      name === 'localhost' && addresses.some((each) => !checkServerIdentity(each, certificate));
    return isOfAddress ? undefined : fault;
  };
  const tls = { ca, cert, key, checkServerIdentity: verify };
  return {
    ...((urls[0].protocol === 'tls:' || ca || cert) && { tls }),
    ...(creds && { authenticator: credsAuthenticator(Buffer.from(creds)) }),
  };
}

function shortcomingOf({ info }: NatsConnection): string | undefined {
  const tooOld = whyTooOld(info?.version ?? '');
  return tooOld ?? (info?.jetstream ? undefined : 'has JetStream turned off. Start it with --jetstream');
}
