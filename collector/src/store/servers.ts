import { type Database, openDatabase } from '../database/database.ts';
import { type DatabaseAddress, withTlsFallback } from '../database/database-address.ts';
import { migrate } from '../database/migrate.ts';
import { QUERY_CONNECTIONS } from '../limits.ts';
import { type Log, messageOf } from '../runtime/log.ts';
import { describeUrl } from '../runtime/safe-url.ts';
import { SetupError } from '../runtime/setup-error.ts';
import { OtlpStream, type StreamSettings } from '../stream/otlp-stream.ts';
import { warningAbout } from '../stream/versions.ts';

/** The collector's connections to NATS and Postgres. Each pool is apart, so that no kind of work starves another. */
export interface Servers {
  stream: OtlpStream;
  writing: Database;
  searching: Database;
  replica: Database | undefined;
  /** For short questions that must be answered at once: health, status, checkpoints, the tail's position. */
  control: Database;
  /** Replaces every connection to the primary, as each comes free. */
  reconnect(): void;
  close(): Promise<void>;
}

export interface ServerSettings {
  databaseUrl: string;
  isDatabaseEmbedded: boolean;
  replicaUrl: string | undefined;
  migrationsFolder: string;
  stream: StreamSettings;
}

/** The files that a URL names, such as `sslrootcert`, are read at once. */
async function resolveAddress(given: DatabaseAddress, flag: string, log: Log): Promise<DatabaseAddress> {
  const address = await withTlsFallback(given).catch((error) => {
    throw new SetupError(`Cannot use ${flag}: ${messageOf(error)}.`);
  });
  if (address.refusesTls)
    log.warn(`Postgres at ${describeUrl(address.url)} refuses TLS, so its connections are not encrypted.`);
  return address;
}

/** Connects to both servers and applies the migrations. */
export async function connectServers(
  settings: ServerSettings,
  log: Log,
  signal: AbortSignal,
): Promise<Servers> {
  const { databaseUrl, isDatabaseEmbedded: isEmbedded, replicaUrl, migrationsFolder, stream } = settings;
  const [primary, replica] = await Promise.all([
    resolveAddress({ url: databaseUrl, isEmbedded }, '--database-url', log),
    replicaUrl && resolveAddress({ url: replicaUrl, isReplica: true }, '--replica-url', log),
  ]);
  const pools = {
    writing: openDatabase(primary, 6),
    searching: openDatabase(primary, QUERY_CONNECTIONS),
    control: openDatabase(primary, 2),
    replica: replica ? openDatabase(replica, QUERY_CONNECTIONS) : undefined,
  };
  const closePools = (): Promise<unknown> =>
    Promise.all(Object.values(pools).map((sql) => sql?.end({ timeout: 1 })));
  try {
    await migrate(pools.writing, migrationsFolder, log, signal).catch((error) => {
      if (error instanceof SetupError) throw error;
      throw new SetupError(
        `Cannot use Postgres at ${describeUrl(databaseUrl)}: ${messageOf(error)}. Check --database-url and that it runs.`,
      );
    });
    const opened = await OtlpStream.open(stream);
    const { info } = opened.connection.nats;
    const warning = info && warningAbout(info);
    if (warning) log.warn(warning);
    return {
      ...pools,
      stream: opened,
      reconnect: () => {
        for (const sql of [pools.writing, pools.searching, pools.control]) void sql.close();
      },
      close: async () => void (await Promise.all([closePools(), opened.close()])),
    };
  } catch (error) {
    await closePools();
    throw error;
  }
}
