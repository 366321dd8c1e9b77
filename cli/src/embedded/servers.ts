import { setTimeout } from 'node:timers/promises';
import { type Log, SetupError } from '@lanner/collector';
import type { Settings } from '../settings/definitions.ts';
import type { EmbeddedServer } from './embedded-server.ts';
import { startNats } from './nats.ts';
import { startPostgres } from './postgres.ts';
import type { ServerProcess } from './server-process.ts';

type Start = (settings: Settings, log: Log, signal: AbortSignal) => Promise<EmbeddedServer>;

/** A client sees its connection break a moment before the server's end is known here. */
const NOTICE_MS = 250;

/** A server that fails this often before Lanner is ready will not get better. */
const MAX_FAILURES_AT_START = 4;

/** Postgres and NATS for one run of Lanner: each embedded, unless the settings name an external one. */
export class Servers {
  readonly #embedded = new Map<'postgres' | 'nats', ServerProcess>();

  get natsObstacle(): string | undefined {
    return this.#embedded.get('nats')?.obstacle;
  }

  /** Starts them side by side. */
  async start(
    settings: Settings,
    log: Log,
    stopping: AbortSignal,
  ): Promise<{ databaseUrl: string; natsUrl: string }> {
    const embed = async (name: 'postgres' | 'nats', startOne: Start): Promise<string> => {
      const { url, process } = await startOne(settings, log, stopping);
      this.#embedded.set(name, process);
      return url;
    };
    const starts = [
      settings.databaseUrl ?? embed('postgres', startPostgres),
      settings.natsUrl ?? embed('nats', startNats),
    ];
    // If one fails, the other must still be known by the time that everything is stopped.
    await Promise.allSettled(starts);
    const [databaseUrl, natsUrl] = await Promise.all(starts);
    return { databaseUrl, natsUrl };
  }

  /** Runs `attempt` again if its failure may be due to an embedded server that died under it, unless that keeps dying. */
  async despiteDeaths<T>(stopping: AbortSignal, attempt: () => Promise<T>): Promise<T> {
    const servers = [...this.#embedded.values()];
    const deaths = (): number => servers.reduce((sum, server) => sum + server.failures, 0);
    const areUp = (): boolean => {
      const hopeless = servers.find(({ failures }) => failures >= MAX_FAILURES_AT_START);
      if (hopeless) throw new SetupError(`A server keeps failing. ${hopeless.lastFailure}`);
      return servers.every(({ isUp }) => isUp);
    };
    for (;;) {
      while (!areUp()) await setTimeout(NOTICE_MS, undefined, { signal: stopping });
      const before = deaths();
      try {
        return await attempt();
      } catch (error) {
        if (servers.length > 0) await setTimeout(NOTICE_MS);
        if (deaths() === before) throw error;
      }
    }
  }

  async stop(): Promise<void> {
    await Promise.all([...this.#embedded.values()].map((server) => server.stop()));
  }
}
