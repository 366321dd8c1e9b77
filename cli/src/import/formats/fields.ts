/** Finds a record's own fields among named values, whether JSON, logfmt or a table has named them. */

import { type Entry, noAttributes } from '../entry.ts';
import { levelOfNumber } from '../levels.ts';
import type { Calendar } from '../time/calendar.ts';
import { momentOf } from '../time/stamps.ts';

const NAMES = {
  time: 'time timestamp ts t datetime date asctime created createdat eventtime logtime timegenerated timecreated epoch realtimetimestamp zeit zeitstempel datum',
  level: 'level severity severitytext lvl loglevel levelname l leveldisplayname entrytype priority',
  body: 'msg message body m mt text log logmessage content nachricht meldung',
  service: 'service servicename',
  traceId: 'traceid oteltraceid tr',
  spanId: 'spanid otelspanid sp',
};

export type Role = keyof typeof NAMES;

/** These are names in Serilog's JSON, and with any other sign before them just short names. */
const ONLY_AFTER_AT = ['t', 'l', 'm', 'mt', 'tr', 'sp'];

const ROLES = new Map(
  Object.entries(NAMES).flatMap(([role, names]) =>
    names.split(' ').map((name, rank) => [name, { role: role as Role, rank }]),
  ),
);

const known = new Map<string, { role: Role; rank: number } | undefined>();

/** In any case, with any signs in it, and with a unit or zone after it: `@timestamp`, `Time (UTC)`, `time_ms`. */
export function roleOf(key: string): { role: Role; rank: number } | undefined {
  if (known.has(key)) return known.get(key);
  const name = key
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^a-z\d]/g, '');
  const timeName = /^(time|timestamp|ts|date|datetime|epoch)(?:utc|local|unix|unixnano|[mun]?s|millis)$/.exec(
    name,
  )?.[1];
  const role = ONLY_AFTER_AT.includes(name) && !key.startsWith('@') ? undefined : ROLES.get(timeName ?? name);
  if (known.size < 10_000) known.set(key, role);
  return role;
}

/** A value that is no good for its role, such as a time that cannot be read, stays an attribute. */
export function entryFrom(format: string, fields: Record<string, unknown>, calendar: Calendar): Entry {
  const entry: Entry = { format, body: undefined };
  const attributes = noAttributes();
  const chosen: Partial<Record<Role, { key: string; rank: number }>> = {};
  const keys = Object.keys(fields);
  for (const key of keys) {
    const found = roleOf(key);
    if (found && found.rank < (chosen[found.role]?.rank ?? Infinity))
      chosen[found.role] = { key, rank: found.rank };
  }
  for (const key of keys) {
    const role = roleOf(key)?.role;
    if (!role || chosen[role]?.key !== key || !take(entry, role, key, fields[key], calendar))
      attributes[key] = fields[key];
  }
  entry.attributes = attributes;
  return entry;
}

function take(entry: Entry, role: Role, key: string, value: unknown, calendar: Calendar): boolean {
  if (role === 'body') entry.body = value;
  else if (role === 'time') entry.time = momentOf(/utc/i.test(key) ? inUtc(value) : value, calendar);
  else if (role === 'level') entry.level = levelIn(key, value);
  else if (role === 'service') entry.service = typeof value === 'string' && value ? value : undefined;
  else entry[role] = idIn(value, role === 'traceId' ? 32 : 16);
  return entry[role] !== undefined;
}

const inUtc = (value: unknown): unknown =>
  typeof value === 'string' && /:\d\d(?:[.,]\d+)?$/.test(value) && !/[+-]\d\d:\d\d$/.test(value)
    ? `${value}Z`
    : value;

function levelIn(key: string, value: unknown): string | undefined {
  // Only the journal's own spelling means a level. Any other priority is the application's.
  if (key.toLowerCase() === 'priority' && key !== 'PRIORITY') return undefined;
  if (typeof value === 'number') return levelOfNumber(value);
  if (typeof value !== 'string' || value.length > 20) return undefined;
  return /^\d+$/.test(value) ? levelOfNumber(Number(value)) : value.trim() || undefined;
}

function idIn(value: unknown, digits: number): string | undefined {
  if (typeof value !== 'string') return undefined;
  // Zipkin and Jaeger also have trace ids of half the length.
  const hex = value.replaceAll('-', '');
  return (hex.length === digits || hex.length === 16) && /^(?!0+$)[\da-f]+$/i.test(hex)
    ? hex.padStart(digits, '0')
    : undefined;
}

/** A number, unless it would be rounded or is spelt like `007`; true and false; else the text. */
export function typedValue(text: string): unknown {
  if (/^-?(?:0|[1-9]\d{0,14})(?:\.\d{1,15})?$/.test(text))
    return text.length < 17 || String(Number(text)) === text.replace(/\.?0+$/, '') ? Number(text) : text;
  // Only with the exponent's sign, because `1e5` may as well be a piece of a hash.
  if (/^-?\d(?:\.\d{1,15})?e[+-]\d\d?$/i.test(text)) return Number(text);
  if (/^-?[1-9]\d{15,18}$/.test(text)) return BigInt(text);
  return text === 'true' || text === 'false' ? text === 'true' : text;
}

/** Servers write a dash for a field that has no value. */
export const given = (text: string | undefined): string | undefined =>
  text === '-' ? undefined : text || undefined;
