import { WHOLE } from '../limits.ts';
import { httpSummary } from './http-summary.ts';
import type { Attributes } from './log-record.ts';
import { emptyMap, keysOf, read, snapshot, unreadable } from './snapshot.ts';
import { isError } from './value-types.ts';

/** Functions by attribute name. Each gets that attribute's value, and gives what is recorded in its place. */
export type Serializers = Readonly<Record<string, (value: never) => unknown>>;

/** A copy of `attributes` in which each value has been through its serializer. */
export function serializeAttributes(attributes: Attributes, serializers: Serializers): Attributes {
  const copy = emptyMap<unknown>();
  for (const key of keysOf(attributes)) copy[key] = serialize(key, read(attributes, key), serializers);
  return copy;
}

export function serialize(key: string, value: unknown, serializers: Serializers | undefined): unknown {
  const serializer = serializers?.[key];
  if (serializer === undefined || value === undefined) return value;
  try {
    const result = serializer(value as never);
    if (result === undefined || typeof value !== 'object' || value === null) return result;
    if (isError(value)) return snapshot(result, WHOLE, 'error');
    // The serializers that pino-http brings give every header, and Fastify's give the whole query.
    return httpSummary(value) === undefined ? result : snapshot(result, WHOLE, 'http');
  } catch (error) {
    return unreadable(error);
  }
}
