import { CHECKPOINT_EVENT, type Entry, eventOf } from '../checkpoints/entry.ts';
import { toJson } from '../record/json.ts';
import type { LogRecord } from '../record/log-record.ts';
import { INFO, severityText } from '../record/severity.ts';
import type { Value, ValueMap } from '../record/snapshot.ts';

const NANOS_PER_SECOND = 1_000_000_000n;

/** What `emit` of OpenTelemetry's Logs API takes. With no `context`, the provider uses the active one. */
export interface ApiRecord {
  /** Seconds and nanoseconds: the only form of time that keeps every digit. */
  timestamp: [number, number];
  severityNumber: number;
  severityText?: string;
  eventName?: string;
  body: Value;
  attributes: ValueMap;
}

export function apiRecordOf({ timeUnixNano, severity, body, attributes }: LogRecord): ApiRecord {
  return {
    timestamp: hrTimeOf(timeUnixNano),
    severityNumber: severity,
    severityText: severityText(severity),
    body: portable(body),
    attributes: portableAttributes(attributes),
  };
}

export function apiEventOf(entry: Entry): ApiRecord {
  const timestamp = hrTimeOf(BigInt(entry.version));
  return { timestamp, severityNumber: INFO, eventName: CHECKPOINT_EVENT, ...eventOf(entry) };
}

export function portableAttributes(attributes: ValueMap): ValueMap {
  // sdk-logs assigns attributes to an ordinary object, where this one name would vanish.
  const nameOf = (key: string) => (key === '__proto__' ? '_proto_' : key);
  return Object.fromEntries(Object.entries(attributes).map(([key, value]) => [nameOf(key), portable(value)]));
}

function hrTimeOf(nanos: bigint): [number, number] {
  return [Number(nanos / NANOS_PER_SECOND), Number(nanos % NANOS_PER_SECOND)];
}

/**
 * Turns into text what OpenTelemetry's JavaScript SDK would lose. It drops a whole attribute for a bigint or a key
 * named `constructor` anywhere in it, writes NaN into JSON as null, and calls 1e300 a 64-bit integer.
 */
export function portable(value: Value): Value {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === 'number') return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : String(value);
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return value;
  if (Array.isArray(value)) return value.map(portable);
  if (Object.hasOwn(value, 'constructor') || Object.hasOwn(value, '__proto__')) return toJson(value);
  const map = Object.fromEntries(Object.entries(value).map(([key, item]) => [key, portable(item)]));
  // Next.js's edge runtime replaces the global Object, and then only a map with no prototype passes for plain.
  return map.constructor === (Object as unknown) ? map : Object.setPrototypeOf(map, null);
}
