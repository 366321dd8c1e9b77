/** What a Postgres URL and the `PG*` variables mean to Lanner, where that is not what they mean to the driver. */

import { connect } from 'node:net';
import postgres from 'postgres';

export interface DatabaseAddress {
  url: string;
  /** The user's `PG*` variables are meant for their own database, so none of them reaches the embedded one. */
  isEmbedded?: boolean;
  /** Any other must be able to write. */
  isReplica?: boolean;
  /** It offers TLS, but does not let this user in over it. */
  refusesTls?: boolean;
}

type Options = postgres.Options<Record<string, postgres.PostgresType>>;

const TARGET = { parameter: 'target_session_attrs', variable: 'PGTARGETSESSIONATTRS' };

const PROBE: Options = { max: 1, connect_timeout: 5, fetch_types: false, onnotice: () => {} };

/** A pool of the driver's. Of several hosts, it connects to the first that can write. */
export function createPool(address: DatabaseAddress, options: Options): postgres.Sql {
  const hasSeveralHosts = poolAt(address, {}).options.host.length > 1;
  if (address.isReplica || !hasSeveralHosts) return poolAt(address, options);
  // The driver's own "read-write" takes a standby for writable, and its "primary" a server that was made read-only.
  const socket: Options['socket'] = async (_, host, port) => {
    const [{ transaction_read_only }] = await probe(address, { host, port });
    if (transaction_read_only === 'off') return connect({ host, port, noDelay: true }) as postgres.SocketLike;
    const message = `no host takes writes, and ${host}:${port} is read-only`;
    throw Object.assign(new Error(message), { code: 'READ_ONLY' });
  };
  return poolAt(address, { ...options, socket });
}

/** The rest of libpq's `prefer`, which the driver lacks: to go without TLS when the server fails or refuses it. */
export async function withTlsFallback(address: DatabaseAddress): Promise<DatabaseAddress> {
  if (poolAt(address, {}).options.ssl !== 'prefer') return address;
  const refusal = await probe(address).then(
    () => '',
    (error: { code?: string }) => error.code ?? '',
  );
  // 28000 is the answer of pg_hba.conf.
  if (!/^(?:28000$|EPROTO$|ERR_(?:SSL|TLS)_)/.test(refusal)) return address;
  const plain = { ...address, refusesTls: true };
  return probe(plain).then(
    () => plain,
    () => address,
  );
}

async function probe(address: DatabaseAddress, options?: Options) {
  const sql = poolAt(address, { ...PROBE, ...options });
  try {
    return await sql<{ transaction_read_only: string }[]>`show transaction_read_only`;
  } finally {
    await sql.end({ timeout: 1 });
  }
}

function poolAt({ url, isEmbedded, isReplica, refusesTls }: DatabaseAddress, options: Options): postgres.Sql {
  const [base, ...query] = url.split('?');
  const parameters = new URLSearchParams(query.join('?'));
  const variables = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !(isEmbedded && /^PG/i.test(name))),
  );
  // The driver does not know libpq's default by its name.
  if (!isReplica || (parameters.get(TARGET.parameter) ?? variables[TARGET.variable]) === 'any') {
    parameters.delete(TARGET.parameter);
    delete variables[TARGET.variable];
  }
  const choosesTls = ['ssl', 'sslmode', 'sslrootcert', 'sslcert', 'sslkey'].some((name) =>
    parameters.has(name),
  );
  if (!choosesTls && !variables.PGSSLMODE && !variables.PGSSL) parameters.set('sslmode', 'prefer');
  // The driver takes variables from nowhere else, and reads them before it returns.
  const { env } = process;
  process.env = variables;
  try {
    return postgres(`${base}?${parameters}`, { ...options, ...(refusesTls && { ssl: false }) });
  } finally {
    process.env = env;
  }
}
