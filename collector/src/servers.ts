import { QUERY_CONNECTIONS } from './limits.ts';
import { messageOf } from './log.ts';
import { describeUrl } from './safe-url.ts';
import { SetupError } from './setup-error.ts';
import { type Database, openDatabase } from './store/database.ts';
import { migrate } from './store/migrate.ts';
import { newestEpoch } from './store/progress.ts';
import { OtlpStream, type StreamSettings } from './stream/otlp-stream.ts';

/** The collector's connections to NATS and Postgres. Each pool is apart, so that no kind of work starves another. */
export interface Servers {
  stream: OtlpStream;
  writing: Database;
  searching: Database;
  replica: Database | undefined;
  /** For short questions that must be answered at once: health, status, checkpoints, the tail's position. */
  control: Database;
  /** From before this process first compared the stream with the database. */
  epochAtStart: number | undefined;
  close(): Promise<void>;
}

export interface ServerSettings {
  databaseUrl: string;
  replicaUrl: string | undefined;
  migrationsFolder: string;
  stream: StreamSettings;
}

/** The files that a URL names, such as `sslrootcert`, are read at once. */
function openPool(url: string, connections: number, flag: string): Database {
  try {
    return openDatabase(url, connections);
  } catch (error) {
    throw new SetupError(`Cannot use ${flag}: ${messageOf(error)}.`);
  }
}

/** Connects to both servers and brings the schema up to date. */
export async function connectServers({
  databaseUrl,
  replicaUrl,
  migrationsFolder,
  stream,
}: ServerSettings): Promise<Servers> {
  const pools = {
    writing: openPool(databaseUrl, 6, '--database-url'),
    searching: openDatabase(databaseUrl, QUERY_CONNECTIONS),
    control: openDatabase(databaseUrl, 2),
    replica: replicaUrl ? openPool(replicaUrl, QUERY_CONNECTIONS, '--replica-url') : undefined,
  };
  const closePools = (): Promise<unknown> =>
    Promise.all(Object.values(pools).map((sql) => sql?.end({ timeout: 1 })));
  try {
    await migrate(pools.writing, migrationsFolder).catch((error) => {
      if (error instanceof SetupError) throw error;
      throw new SetupError(
        `Cannot use Postgres at ${describeUrl(databaseUrl)}: ${messageOf(error)}. Check --database-url and that it runs.`,
      );
    });
    const epochAtStart = await newestEpoch(pools.writing);
    const opened = await OtlpStream.open(stream);
    return {
      ...pools,
      stream: opened,
      epochAtStart,
      close: async () => void (await Promise.all([closePools(), opened.close()])),
    };
  } catch (error) {
    await closePools();
    throw error;
  }
}
