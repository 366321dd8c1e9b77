import type { JsonValue, LogRecord } from '@lanner/protocol/api-types';
import { useMemo } from 'react';
import { navigate, useAddress } from './address.ts';
import { isMap } from './fields.ts';

/** Columns have the names that the CSV export knows. These five have their own places and looks. */
export const STANDARD_COLUMNS = ['time', 'level', 'service', 'body', 'attributes'];

/** Fields that every query knows, besides those among the standard columns. */
export const BUILT_IN_FIELDS = ['trace_id', 'span_id', 'event', 'scope'];

export const fieldsAmong = (columns: string[]): string[] =>
  columns.filter((name) => !STANDARD_COLUMNS.includes(name));

/** In the order of a row: fields stand before the body, which is always there. */
function arranged(chosen: string[]): string[] {
  const standard = (names: string[]): string[] => names.filter((name) => chosen.includes(name));
  const fields = new Set(fieldsAmong(chosen));
  return [...standard(['time', 'level', 'service']), ...fields, 'body', ...standard(['attributes'])];
}

/** The `column` parameters of the address: the same array until they change. */
export function useColumns(): string[] {
  const key = JSON.stringify(useAddress()?.getAll('column').filter(Boolean) ?? []);
  return useMemo(() => (key === '[]' ? STANDARD_COLUMNS : arranged(JSON.parse(key))), [key]);
}

export function toggleColumn(columns: string[], name: string): void {
  const chosen = arranged(
    columns.includes(name) ? columns.filter((other) => other !== name) : [...columns, name],
  );
  navigate({ column: chosen.join('\n') === STANDARD_COLUMNS.join('\n') ? [] : chosen });
}

/** Any dot in `path` may part two keys, or belong to one. */
function valueAt(map: JsonValue | undefined, path: string): JsonValue | undefined {
  if (Array.isArray(map)) {
    const found = map.flatMap((element) => valueAt(element, path) ?? []);
    return found.length > 0 ? found : undefined;
  }
  if (!isMap(map)) return undefined;
  if (Object.hasOwn(map, path)) return map[path];
  for (let dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
    const key = path.slice(0, dot);
    const value = Object.hasOwn(map, key) ? valueAt(map[key], path.slice(dot + 1)) : undefined;
    if (value !== undefined) return value;
  }
  return undefined;
}

/** A field of a record, found as a query would find it. */
export function valueOfField(record: LogRecord, name: string): JsonValue | undefined {
  const { id, service, traceId, spanId, eventName, attributes, resource, body, bodyFields, scope } = record;
  const builtIn = { id, service, trace_id: traceId, span_id: spanId, event: eventName, scope: scope.name };
  const own = Object.hasOwn(builtIn, name) && builtIn[name as keyof typeof builtIn];
  if (own) return own;
  const afterPrefix = (places: JsonValue) => (name.includes('.') ? valueAt(places, name) : undefined);
  return (
    afterPrefix({ attributes, resource }) ??
    valueAt(attributes, name) ??
    valueAt(resource, name) ??
    afterPrefix({ body: bodyFields ?? body, scope }) ??
    valueAt(bodyFields, name)
  );
}
