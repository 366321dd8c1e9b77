/** Turns `--forward` URLs and the settings file's tables into the collector's targets. */

import { createHash } from 'node:crypto';
import { validateHeaderName, validateHeaderValue } from 'node:http';
import { unescape as decodePercent } from 'node:querystring';
import {
  COMPRESSIONS,
  FORWARD_TIMEOUT_MS,
  MAX_BACKLOG_SHARE,
  MAX_FORWARD_REQUEST_BYTES,
  messageOf,
  PROTOCOLS,
  parseQuery,
  type Target,
} from '@lanner/collector';
import { readPemFiles } from '@lanner/protocol/client';
import { SIGNAL_NAMES } from '@lanner/protocol/otlp';
import { type Kind, oneOf, SWITCH, someOf } from './kinds.ts';
import { isLoopback } from './loopback.ts';
import { TargetKeys } from './target-keys.ts';
import type { TargetTable } from './target-tables.ts';
import { UsageError } from './usage-error.ts';
import { parseDuration, parsePath, parseSize, parseSome } from './values.ts';

export const TARGET_URL = 'a URL such as https://otlp.example or http://localhost:3100/otlp';

const NAME = /^[\w-]{1,64}$/;
const KiB = 1024;

const BACKLOG: Kind<number> = {
  expected: 'a size of at least 64KB, such as 200MB',
  parse: (text) => parseSize(text, 64 * KiB),
};

const REQUEST_SIZE: Kind<number> = {
  expected: 'a size of at least 1KB, such as 1MB',
  parse: (text) => parseSize(text, KiB),
};

const TIMEOUT: Kind<number> = {
  expected: 'a duration of up to 1h, such as 30s',
  parse: (text) => parseDuration(text, 1, 3_600_000),
};

/** Lanner sets these itself, or HTTP/2 forbids them. */
const OWN_HEADERS =
  /^(?:content-(?:type|length|encoding)|connection|keep-alive|te|transfer-encoding|upgrade|grpc-.*|idempotency-key|lanner-via)$/;

export interface TargetSources {
  urls: string[];
  tables: TargetTable[];
  /** The settings file, and its folder. */
  path: string;
  folder: string;
  env: Record<string, string | undefined>;
  streamSize: number;
}

export function parseTargetUrl(text: string): URL | undefined {
  // A bare #, / or ? in a password would make a host of what stands before it.
  const isWhole = /^https?:\/\/(?:[^/?#\s]*@)?[^/?#@\s]+(?:\/[^?#@\s]*)?(?:\?[^#\s]*)?$/i.test(text);
  return isWhole && URL.canParse(text) ? new URL(text) : undefined;
}

export function resolveTargets(sources: TargetSources): Target[] {
  const { urls, tables, path, env } = sources;
  const fromUrls = [...new Set(urls)].map((url) => {
    // The shell has had its turn at a flag's variables.
    const keys = new TargetKeys({ url: url.replaceAll('${', () => '$${') }, { where: '--forward', env });
    return readTarget(keys, undefined, sources);
  });
  const fromTables = tables.map(({ name, table }, number) => {
    const where = name === undefined ? `target ${number + 1} in ${path}` : `[forward.${name}] in ${path}`;
    return readTarget(new TargetKeys(table, { where, env }), name, sources);
  });
  const targets = [...fromUrls, ...fromTables];
  const twice = targets.find(
    ({ name }, number) => targets.findIndex((other) => other.name === name) < number,
  );
  if (!twice) return targets;
  throw new UsageError(`Two forwarding targets are called ${twice.name}. Name each in the settings file.`);
}

function readTarget(
  keys: TargetKeys,
  tableName: string | undefined,
  { folder, streamSize }: TargetSources,
): Target {
  const given = keys.get('url', { expected: TARGET_URL, parse: parseTargetUrl });
  if (!given) throw keys.error('url', `is missing. It must be ${TARGET_URL}`);
  // People paste the address of one signal as often as the base.
  const [, base, ownSignal] = /^(.*?)(?:\/v1\/(logs|traces|metrics))?\/*$/.exec(given.pathname) ?? [];
  const url = new URL(given.origin + base + given.search);
  const protocol = keys.get('protocol', oneOf(PROTOCOLS)) ?? PROTOCOLS[0];
  if (protocol === 'grpc' && base + url.search !== '') throw keys.error('url', 'must have no path for grpc');

  const name = keys.text('name') ?? tableName ?? nameAfter(url);
  if (!NAME.test(name)) throw keys.error('name', 'must be up to 64 letters, digits, "-" and "_"');
  const query = readQuery(keys);
  const signals =
    keys.get('signals', someOf(SIGNAL_NAMES)) ??
    parseSome(ownSignal ?? (query ? 'logs' : ''), SIGNAL_NAMES) ??
    SIGNAL_NAMES;
  if (query && !signals.includes('logs'))
    throw keys.error('query', 'selects logs, which are not among its signals');

  const mostBacklog = Math.floor(streamSize * MAX_BACKLOG_SHARE);
  const backlog = keys.get('backlog', BACKLOG);
  if (backlog && backlog > mostBacklog) {
    const needed = Math.ceil(backlog / MAX_BACKLOG_SHARE / KiB ** 2);
    throw keys.error(
      'backlog',
      `may be half of the stream at most. Lower it, or set stream_size to ${needed}MB`,
    );
  }
  const password = keys.text('password') ?? decodePercent(given.password);
  const username = keys.text('username') ?? decodePercent(given.username);
  return {
    name,
    url,
    protocol,
    compression: keys.get('compression', oneOf(COMPRESSIONS)) ?? (isLoopback(url.hostname) ? 'none' : 'gzip'),
    headers: readHeaders(keys, username || password ? `${username}:${password}` : undefined),
    tls: readTls(keys, url, folder),
    signals,
    query,
    maxBacklogBytes: backlog ?? mostBacklog,
    maxRequestBytes: keys.get('max_request_size', REQUEST_SIZE) ?? MAX_FORWARD_REQUEST_BYTES,
    timeoutMs: keys.get('timeout', TIMEOUT) ?? FORWARD_TIMEOUT_MS,
    secrets: [...keys.secrets, password || username, ...url.searchParams.values()].filter(Boolean),
  };
}

/** `localhost-3100-otlp`. */
function nameAfter({ host, pathname }: URL): string {
  const name = (host + pathname).replace(/[\W_]+/g, '-').replace(/^-|-$/g, '');
  return NAME.test(name)
    ? name
    : `${name.slice(0, 55)}-${createHash('sha256').update(name).digest('hex').slice(0, 8)}`;
}

function readQuery(keys: TargetKeys): Target['query'] {
  const text = keys.text('query');
  try {
    return text === undefined ? undefined : parseQuery(text);
  } catch (error) {
    throw keys.error('query', `cannot be read: ${messageOf(error).replace(/\.$/, '')}`);
  }
}

function readHeaders(keys: TargetKeys, login: string | undefined): Record<string, string> {
  const pairs = keys.headers();
  if (login) pairs.push(['authorization', `Basic ${Buffer.from(login).toString('base64')}`]);
  for (const [number, [name, value]] of pairs.entries()) {
    // A name that is not valid is not repeated: it may be half of a value.
    if (!passes(() => validateHeaderName(name)))
      throw keys.error('headers', 'has a name that no header can have');
    if (OWN_HEADERS.test(name)) throw keys.error('headers', `may not set ${name}`);
    if (!passes(() => validateHeaderValue(name, value)))
      throw keys.error('headers', `gives ${name} a line break, or another character that no header can hold`);
    if (pairs.findIndex(([other]) => other === name) < number)
      throw keys.error('headers', `sets ${name} twice${login ? ', or beside a username and password' : ''}`);
  }
  return Object.fromEntries(pairs);
}

function passes(check: () => void): boolean {
  try {
    check();
    return true;
  } catch {
    return false;
  }
}

function readTls(keys: TargetKeys, url: URL, folder: string): Target['tls'] {
  const file = (key: `tls.${'ca' | 'cert' | 'key'}_file`) => ({
    name: keys.nameOf(key),
    value: keys.get(key, { expected: 'a path', parse: (text) => parsePath(text, folder) }),
  });
  const files = { ca: file('tls.ca_file'), cert: file('tls.cert_file'), key: file('tls.key_file') };
  const servername = keys.text('tls.server_name');
  const tls = {
    ...readPemFiles(files, (message) => new UsageError(`${message}.`)),
    ...(servername && { servername }),
    ...(keys.get('tls.insecure_skip_verify', SWITCH) && { rejectUnauthorized: false }),
  };
  if (url.protocol === 'https:' || Object.keys(tls).length === 0) return tls;
  throw keys.error('url', 'must begin with https:// for its tls settings to have any effect');
}
