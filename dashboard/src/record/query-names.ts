/** The name by which a query reaches each value of a record, also where a nearer field would hide it. */

import type { JsonValue, LogRecord } from '@lanner/collector/api-types';
import { fieldsOf } from './fields.ts';

const BUILT_IN = /^(?:service|level|body|trace_id|span_id|event|scope)$|^(?:attributes|resource)\./;

const DECIMAL = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;

export function attributeName(path: string): string {
  return BUILT_IN.test(path) ? `attributes.${path}` : path;
}

export function resourceNamer({ attributes }: LogRecord): (path: string) => string {
  const hiding = new Set(Array.from(fieldsOf(attributes), ([path]) => path));
  return (path) => (BUILT_IN.test(path) || hiding.has(path) ? `resource.${path}` : path);
}

export function scopeName(path: string): string {
  return path === 'name' ? 'scope' : `scope.${path}`;
}

/** Numbers sent as text count, as they do in a series. */
export function isChartable(value: JsonValue): boolean {
  return typeof value === 'number' || (typeof value === 'string' && DECIMAL.test(value));
}
