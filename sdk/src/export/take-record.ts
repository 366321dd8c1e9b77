import { clip } from '@lanner/protocol/limits';
import { MAX_RECORD_BYTES, SHRINKING, type ValueLimits } from '../limits.ts';
import { activeSpan } from '../record/active-span.ts';
import { TRUNCATED_KEY } from '../record/keys.ts';
import type { Attributes, LogRecord } from '../record/log-record.ts';
import { emptyMap, keysOf, read, snapshot, type Value, type ValueMap } from '../record/snapshot.ts';

/** No less than what OTLP/JSON, the wordier encoding, puts around a key and its value. */
const VALUE_OVERHEAD_BYTES = 44;

let lastMs = 0;
let sequence = 0n;

/** A call as plain data that shares nothing with its arguments, shortened if it would be too large. */
export function takeRecord(
  severity: number,
  body: string,
  own: Attributes | undefined,
  bindings: Attributes,
): LogRecord {
  const given = Object.assign(emptyMap<unknown>(), bindings);
  for (const key of own ? keysOf(own) : []) given[key] = read(own as Attributes, key);
  const record: LogRecord = { timeUnixNano: now(), severity, ...takeContent(body, given) };
  const span = activeSpan();
  return span ? { ...record, traceId: span.traceId, spanId: span.spanId } : record;
}

/** Snapshots of a body and attributes that fit one record. */
export function takeContent(body: unknown, given: Attributes): { body: Value; attributes: ValueMap } {
  const keys = keysOf(given);
  for (let attempt = 0; ; attempt++) {
    const limits = SHRINKING[attempt];
    const content = { body: snapshot(body, limits), attributes: takeAttributes(given, keys, limits) };
    if (attempt > 0) content.attributes[TRUNCATED_KEY] = true;
    const fits = weigh(content) <= MAX_RECORD_BYTES && keys.length <= SHRINKING[0].items;
    if (fits || attempt === SHRINKING.length - 1) return content;
  }
}

function takeAttributes(given: Attributes, keys: string[], limits: ValueLimits): ValueMap {
  const attributes = emptyMap();
  for (const key of keys.slice(0, limits.items)) {
    const value = read(given, key);
    if (value !== undefined) attributes[clip(key, limits.stringLength)] = snapshot(value, limits);
  }
  return attributes;
}

/** About how many bytes a value takes on the wire, rather more than less. */
export function weigh(value: Value): number {
  if (typeof value === 'string') return VALUE_OVERHEAD_BYTES + textBytes(value);
  if (typeof value !== 'object' || value === null) return VALUE_OVERHEAD_BYTES + 20;
  if (value instanceof Uint8Array) return VALUE_OVERHEAD_BYTES + Math.ceil((value.length * 4) / 3);
  let bytes = VALUE_OVERHEAD_BYTES;
  for (const [key, item] of Object.entries(value)) {
    bytes += textBytes(key) + weigh(item);
    // Many references to one long string would take long to measure, and the answer is known by now.
    if (bytes > MAX_RECORD_BYTES) break;
  }
  return bytes;
}

function textBytes(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : new TextEncoder().encode(text).length;
}

/** The clock gives milliseconds. The nanoseconds count records, so that sorting by time keeps their order. */
function now(): bigint {
  const ms = Math.trunc(Date.now());
  sequence = ms === lastMs ? sequence + 1n : 0n;
  lastMs = ms;
  return BigInt(ms) * 1_000_000n + sequence;
}
