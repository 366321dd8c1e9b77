import { readFileSync } from 'node:fs';
import { createSecureContext, type Server } from 'node:tls';
import { type Log, messageOf } from '../runtime/log.ts';
import { Outage } from '../runtime/outage.ts';
import { pause } from '../runtime/pause.ts';
import { SetupError } from '../runtime/setup-error.ts';

export interface TlsFiles {
  cert: string;
  key: string;
}

type Pair = Record<keyof TlsFiles, Buffer>;

const CHECK_MS = 2000;

/** The listeners' certificate. When its files are renewed, new connections get the new one. */
export class Certificate {
  pair: Pair;
  readonly #files: TlsFiles;
  readonly #servers: Server[] = [];

  constructor(files: TlsFiles) {
    this.#files = files;
    this.pair = this.#read();
  }

  keepCurrent<Kind extends Server>(server: Kind): Kind {
    this.#servers.push(server);
    return server;
  }

  async watch(log: Log, signal: AbortSignal): Promise<void> {
    const outage = new Outage(log, 'The certificate can be used again.');
    // The two files are not replaced at the same instant, so one failure is no news.
    for (let failures = 0; !signal.aborted; await pause(CHECK_MS, signal)) {
      try {
        const pair = this.#read(this.pair);
        if (pair !== this.pair) for (const server of this.#servers) server.setSecureContext(pair);
        this.pair = pair;
        failures = 0;
        outage.end();
      } catch (error) {
        if (++failures > 1) outage.begin(`${messageOf(error)} The earlier certificate stays in use.`);
      }
    }
  }

  #read(known?: Pair): Pair {
    try {
      const pair = { cert: readFileSync(this.#files.cert), key: readFileSync(this.#files.key) };
      if (known?.cert.equals(pair.cert) && known.key.equals(pair.key)) return known;
      createSecureContext(pair);
      return pair;
    } catch (error) {
      throw new SetupError(
        `Cannot use --tls-cert and --tls-key: ${messageOf(error)}. They must be a certificate and its unencrypted key, as PEM.`,
      );
    }
  }
}
