/** The name by which a query reaches each value of a record, also where a nearer field would hide it. */

import type { JsonObject, JsonValue, LogRecord } from '@lanner/protocol/api-types';
import { fieldsOf } from '../query/fields.ts';

const BUILT_IN = /^(?:service|level|body|trace_id|span_id|event|scope)$|^(?:attributes|resource)\./;

const BUILT_IN_OF_SPANS = /^(?:name|kind|status|status_message|duration|parent_id|trace_state)$/;

const DECIMAL = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;

export function attributeName(path: string): string {
  return BUILT_IN.test(path) ? `attributes.${path}` : path;
}

export function spanAttributeName(path: string): string {
  return BUILT_IN_OF_SPANS.test(path) ? `attributes.${path}` : attributeName(path);
}

export function spanResourceNamer(span: Pick<LogRecord, 'attributes'>): Namer {
  const namer = resourceNamer(span);
  return (path) => (BUILT_IN_OF_SPANS.test(path) ? `resource.${path}` : namer(path));
}

type Namer = (path: string) => string;

function namerBehind(nearer: JsonObject[], prefix: string): Namer {
  const hiding = new Set(nearer.flatMap((map) => Array.from(fieldsOf(map), ([path]) => path)));
  return (path) => (BUILT_IN.test(path) || hiding.has(path) ? prefix + path : path);
}

export function resourceNamer({ attributes }: Pick<LogRecord, 'attributes'>): Namer {
  return namerBehind([attributes], 'resource.');
}

/** A bare name reaches into a body of JSON or logfmt text, but not into one that is a map. */
export function bodyNamer({ bodyFields, attributes, resource }: LogRecord): Namer {
  return bodyFields ? namerBehind([attributes, resource], 'body.') : (path) => `body.${path}`;
}

export function scopeName(path: string): string {
  return path === 'name' ? 'scope' : `scope.${path}`;
}

/** Numbers sent as text count, as they do in a series. */
export function isChartable(value: JsonValue): boolean {
  return typeof value === 'number' || (typeof value === 'string' && DECIMAL.test(value));
}
