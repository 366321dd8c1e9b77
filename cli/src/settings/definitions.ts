import {
  DEFAULT_MAX_TAILS,
  DEFAULT_QUERY_TIMEOUT_MS,
  LOOPBACK,
  type PortSetting,
  ROLES,
  type Role,
  STORED_SIGNALS,
  type StoredSignal,
} from '@lanner/collector';
import envPaths from 'env-paths';
import { SWITCH, someOf } from './kinds.ts';
import { parseTargetUrl, TARGET_URL } from './targets.ts';
import { parseDuration, parsePath, parseSize, wordsIn } from './values.ts';

export interface Settings {
  data: string;
  host: string;
  port: number | undefined;
  otlpHttpPort: PortSetting;
  otlpGrpcPort: PortSetting;
  publicUrl: string | undefined;
  publishedOn: string | undefined;
  tlsCert: string | undefined;
  tlsKey: string | undefined;
  ingestToken: string | undefined;
  readToken: string | undefined;
  adminToken: string | undefined;
  store: StoredSignal[];
  /** In milliseconds, like `queryTimeout`. Infinity is off, here and in `maxSize`. */
  retention: number | undefined;
  maxSize: number | undefined;
  tracesRetention: number | undefined;
  tracesMaxSize: number | undefined;
  queryTimeout: number;
  maxTails: number;
  databaseUrl: string | undefined;
  replicaUrl: string | undefined;
  natsUrl: string | undefined;
  natsCa: string | undefined;
  natsCert: string | undefined;
  natsKey: string | undefined;
  natsCreds: string | undefined;
  natsReplicas: number | undefined;
  natsMirror: string | undefined;
  natsStream: string;
  streamSize: number;
  forward: string[];
  roles: Role[];
  allowOrigin: string[];
  /** Undefined opens a browser from a terminal only. */
  autoOpen: boolean | undefined;
  demo: boolean;
}

export interface Definition<Value> {
  help: string;
  /** The name of the flag's value in the help. A switch has none. */
  argument?: string;
  /** Where the flag is not the setting's name. A token has none, because other users can read a command line. */
  flag?: string | false;
  /** The flag may be given several times. Its values are joined with commas. */
  repeatable?: true;
  /** Completes "… must be". */
  expected: string;
  /** Undefined when the text is not what is expected. A path counts from `folder`. */
  parse(text: string, folder: string): Value | undefined;
  /** The value may hold a password, so no message repeats it. */
  secret?: true;
}

export const USER_FOLDERS = envPaths('lanner', { suffix: '' });

// A bare /, ? or # in a password ends the address early. Half of the password would be looked up as a host.
const POSTGRES_URL =
  /^postgres(?:ql)?:\/\/(?:[^/?#]*@)?(?:\[[\da-f:.]+\]|[\w.%-]|:\d+(?![\w.%-])|,)*(?:[/?]|$)/i;
const NATS_URL = /^\s*(?:nats|tls):\/\/(?:(?:[^%/?#]|%[\da-f]{2})*@)?[^@/?#]+\/?\s*$/i;

const MIN_BYTES = 1024 ** 2;

export const DEFAULTS: Settings = {
  data: USER_FOLDERS.data,
  host: LOOPBACK,
  port: undefined,
  otlpHttpPort: undefined,
  otlpGrpcPort: undefined,
  publicUrl: undefined,
  publishedOn: undefined,
  tlsCert: undefined,
  tlsKey: undefined,
  ingestToken: undefined,
  readToken: undefined,
  adminToken: undefined,
  store: [...STORED_SIGNALS],
  retention: undefined,
  maxSize: undefined,
  tracesRetention: undefined,
  tracesMaxSize: undefined,
  queryTimeout: DEFAULT_QUERY_TIMEOUT_MS,
  maxTails: DEFAULT_MAX_TAILS,
  databaseUrl: undefined,
  replicaUrl: undefined,
  natsUrl: undefined,
  natsCa: undefined,
  natsCert: undefined,
  natsKey: undefined,
  natsCreds: undefined,
  natsReplicas: undefined,
  natsMirror: undefined,
  natsStream: 'lanner',
  streamSize: 1024 ** 3,
  forward: [],
  roles: [...ROLES],
  allowOrigin: [],
  autoOpen: undefined,
  demo: false,
};

const OTLP_PORT = {
  argument: 'port',
  expected: 'a port from 0 to 65535, or "off"',
  parse: (text: string): PortSetting => (isOff(text) ? 'off' : parsePort(text)),
};

const FILE = { argument: 'file', expected: 'the path of a file', parse: parsePath };

const TOKEN = {
  flag: false,
  secret: true,
  help: '',
  expected: 'up to 1,000 ASCII letters, digits and signs, with no spaces',
  parse: (text: string) => (/^[!-~]{1,1000}$/.test(text) ? text : undefined),
} as const;

const ADDRESS = {
  argument: 'address',
  expected: 'an IP address or host name, without a port',
  parse: (text: string) =>
    /^(?:([\w.-]+)|\[?([\da-f]*:[\da-f]*:[\da-f:.]*)\]?)$/i.exec(text)?.findLast(Boolean)?.toLowerCase(),
};

const MAX_AGE = {
  argument: 'duration',
  expected: 'a duration of at least 1s, such as 12h or 30d, or "off"',
  parse: (text: string) => (isOff(text) ? Infinity : parseDuration(text, 1000, Infinity)),
};

const MAX_SIZE = {
  argument: 'size',
  expected: 'a size of at least 1MB, such as 500MB or 50GB, or "off"',
  parse: (text: string) => (isOff(text) ? Infinity : parseSize(text, MIN_BYTES)),
};

const POSTGRES = {
  argument: 'url',
  expected:
    'a URL such as postgres://user:password@host:5432/database, with signs in the password percent-encoded',
  parse: (text: string) => (POSTGRES_URL.test(text) ? text : undefined),
  secret: true,
} as const;

export const SETTINGS: { [Name in keyof Settings]: Definition<Settings[Name]> } = {
  data: {
    argument: 'dir',
    help: "where the embedded servers keep everything (default: the user's data folder)",
    expected: 'the path of a folder',
    parse: parsePath,
  },
  host: {
    ...ADDRESS,
    help: 'the address to listen on; any but loopback turns the login on (default: loopback)',
  },
  port: {
    argument: 'port',
    help: 'for the dashboard, the API and OTLP/HTTP (default: 5678, or the next free one)',
    expected: 'a port from 0 to 65535',
    parse: parsePort,
  },
  otlpHttpPort: { ...OTLP_PORT, help: 'for OTLP/HTTP alone, or "off" (default: 4318)' },
  otlpGrpcPort: { ...OTLP_PORT, help: 'for OTLP/gRPC, or "off" (default: 4317)' },
  publicUrl: {
    argument: 'url',
    help: "the dashboard's address as people see it, such as a reverse proxy's; it turns the login on",
    expected: 'an address such as https://logs.example or https://example.org/logs',
    parse: (text) =>
      /^https?:\/\/[^@?#\s]+$/i.test(text) && URL.canParse(text)
        ? new URL(text).href.replace(/\/+$/, '')
        : undefined,
  },
  publishedOn: { ...ADDRESS, help: "in a container: the host's address on which its ports are published" },
  tlsCert: { ...FILE, help: 'serve all ports over TLS, with this certificate chain' },
  tlsKey: { ...FILE, help: "that certificate's key" },
  ingestToken: TOKEN,
  readToken: TOKEN,
  adminToken: TOKEN,
  store: {
    argument: 'list',
    help: `the signals to store (default: ${STORED_SIGNALS.join(',')})`,
    ...someOf(STORED_SIGNALS),
  },
  retention: { ...MAX_AGE, help: 'remove logs this long after they arrived, or "off" (default: 14d)' },
  maxSize: { ...MAX_SIZE, help: 'remove the oldest logs when they take more, or "off" (default: 10GB)' },
  tracesRetention: {
    ...MAX_AGE,
    help: 'remove spans this long after they arrived, or "off" (default: as --retention)',
  },
  tracesMaxSize: {
    ...MAX_SIZE,
    help: 'remove the oldest spans when they take more, or "off" (default: 5GB)',
  },
  queryTimeout: {
    argument: 'duration',
    help: 'stop a query after this long (default: 60s)',
    expected: 'a duration of up to 24d, such as 30s or 5m',
    parse: (text) => parseDuration(text, 1),
  },
  maxTails: {
    argument: 'number',
    help: `how many live tails may be open (default: ${DEFAULT_MAX_TAILS})`,
    expected: 'a whole number from 1 to 9999',
    parse: (text) => (/^[1-9]\d{0,3}$/.test(text) ? Number(text) : undefined),
  },
  databaseUrl: { ...POSTGRES, help: 'use this Postgres, 15 or later (default: embedded)' },
  replicaUrl: { ...POSTGRES, help: 'run queries on this read replica of it' },
  natsUrl: {
    argument: 'url',
    help: 'use this NATS with JetStream, 2.10.5 or later, or 2.12 for a cluster (default: embedded)',
    expected: 'a URL such as nats://user:password@host:4222, with signs in the password percent-encoded',
    parse: (text) =>
      text.split(',').every((url) => NATS_URL.test(url) && URL.canParse(url)) ? text : undefined,
    secret: true,
  },
  natsCa: { ...FILE, help: "the authority that has signed NATS's certificate (default: the usual ones)" },
  natsCert: { ...FILE, help: 'a client certificate for NATS' },
  natsKey: { ...FILE, help: "that certificate's key" },
  natsCreds: { ...FILE, help: 'a .creds file for NATS' },
  natsReplicas: {
    argument: 'number',
    help: 'on how many servers of a NATS cluster the streams are kept (default: 1)',
    expected: 'a whole number from 1 to 5',
    parse: (text) => (/^[1-5]$/.test(text) ? Number(text) : undefined),
  },
  natsMirror: {
    argument: 'url',
    help: 'fetch the embedded NATS from this mirror of its releases (default: GitHub, or npm on Linux x64)',
    expected: 'a URL such as https://mirror.example/nats, with signs in any password percent-encoded',
    parse: (text) =>
      /^https?:\/\/(?:[^%?#\s]|%[\da-f]{2})+$/i.test(text) && URL.canParse(text)
        ? text.replace(/\/+$/, '')
        : undefined,
    secret: true,
  },
  natsStream: {
    argument: 'name',
    help: 'the JetStream stream, one for each Lanner that shares a NATS (default: lanner)',
    expected: 'a name of letters, digits, "-" and "_"',
    parse: (text) => (/^[\w-]{1,64}$/.test(text) ? text : undefined),
  },
  streamSize: {
    argument: 'size',
    help: 'how much of each signal may wait to be stored or forwarded (default: 1GB)',
    expected: 'a size of at least 1MB, such as 500MB or 2GB',
    parse: (text) => parseSize(text, MIN_BYTES),
  },
  forward: {
    argument: 'url',
    repeatable: true,
    help: 'also send everything to this OTLP/HTTP base URL (repeatable; more options in the settings file)',
    expected: `${TARGET_URL}, with http:// or https://, and with signs in any password percent-encoded`,
    parse: (text) => (wordsIn(text).every(parseTargetUrl) ? wordsIn(text) : undefined),
    secret: true,
  },
  roles: {
    argument: 'list',
    help: `what this process does (default: ${ROLES.join(',')})`,
    ...someOf(ROLES),
  },
  allowOrigin: {
    argument: 'origin',
    repeatable: true,
    help: 'let pages of this origin send logs from a browser, as those on localhost may (repeatable)',
    expected: 'origins such as https://shop.example, without a path, or "*"',
    parse: parseOrigins,
  },
  autoOpen: { ...SWITCH, flag: '--no-open', help: 'do not open a browser' },
  demo: { ...SWITCH, help: 'also run a small shop that sends logs and traces, and an emulated Arduino' },
};

function isOff(text: string): boolean {
  return text.toLowerCase() === 'off';
}

function parsePort(text: string): number | undefined {
  return /^\d{1,5}$/.test(text) && Number(text) <= 65_535 ? Number(text) : undefined;
}

function parseOrigins(text: string): string[] | undefined {
  const given = wordsIn(text);
  const isOrigin = (each: string): boolean =>
    each === '*' || (/^https?:\/\/[^/?#*]+\/?$/i.test(each) && URL.canParse(each));
  return given.every(isOrigin)
    ? given.map((each) => (each === '*' ? each : new URL(each).origin))
    : undefined;
}
