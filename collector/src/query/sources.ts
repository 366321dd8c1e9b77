/** Where in a block a query has to look. Both the fetching of columns and the matcher go by this. */

import type { BuiltInField, Source } from '../block/codec.ts';
import type { Contents } from '../block/contents.ts';
import { COLUMN, type Directory, FIXED_COLUMNS, VALUE_TYPE } from '../block/directory.ts';
import type { Value } from '../otlp/value.ts';
import type { Pattern, Query } from './syntax.ts';

/** The service is in the block's row and needs no column. */
export const SERVICE = -1;

/** The level is in the head, but under an old index it may still have to be read from the body. */
export const LEVEL = -2;

/** Every record has these, so they hide any other field of their name. */
const ALWAYS_PRESENT = new Map<string, Source>([
  ['service', { column: SERVICE }],
  ['level', { column: LEVEL }],
]);

/** Whether a field of this name can be hidden, unless `attributes.`, `resource.` or `body.` stands before it. */
export function isReserved({ builtInFields }: Contents, name: string): boolean {
  return (
    ALWAYS_PRESENT.has(name) || builtInFields.has(name) || /^(?:body$|attributes\.|resource\.)/.test(name)
  );
}

/** The sources of a field, in tiers. A record takes its values from the first tier in which it has any. */
export function fieldSources(directory: Contents, name: string): Source[][] {
  const always = ALWAYS_PRESENT.get(name);
  if (always) return [[always]];
  if (name === 'body') return [bodySources(directory)];
  const builtIn = directory.builtInFields.get(name);
  const own = builtIn ? builtInSources(directory, name, builtIn) : [];
  if (builtIn?.hidesAttribute) return own.length > 0 ? [own] : [];
  const dot = name.indexOf('.');
  const prefix = name.slice(0, Math.max(dot, 0));
  const path = name.slice(dot + 1);
  const tiers: Source[][] = [own];
  if (prefix === 'attributes') tiers.push(attributeSources(directory, path));
  if (prefix === 'resource') tiers.push([{ column: COLUMN.resource, path }]);
  tiers.push(attributeSources(directory, name), [{ column: COLUMN.resource, path: name }]);
  if (prefix === 'scope') tiers.push([{ column: COLUMN.scope, path }]);
  const inBody =
    prefix === 'body' ? [...bodySources(directory, path), ...bodyTextSources(directory, path)] : [];
  tiers.push([...inBody, ...bodyTextSources(directory, name)]);
  tiers.push(messageSources(directory, name));
  return tiers.filter((tier) => tier.length > 0);
}

/** What text without a field is looked for in: all but the numbers and ids that cannot spell it. */
export function textSources(directory: Directory, pattern: Pattern): Source[] {
  const text = pattern.join('');
  const isHex = /^[\da-f]*$/.test(text);
  const canHold: Record<number, boolean> = {
    [VALUE_TYPE.id]: isHex,
    [VALUE_TYPE.instant]: false,
    [VALUE_TYPE.integer]: /^[\d-]*$/.test(text),
    [VALUE_TYPE.double]:
      /^[\d.e+-]*$/.test(text) ||
      ['nan', '-infinity'].some((word) => pattern.every((part) => word.includes(part))),
  };
  return [
    SERVICE,
    ...directory.valueColumns.flatMap(({ type }, i) => (canHold[type] === false ? [] : FIXED_COLUMNS + i)),
    ...(isHex ? [COLUMN.traceId, COLUMN.spanId] : []),
    ...(hasRest(directory) ? [COLUMN.rest] : []),
  ].map((column) => ({ column }));
}

export function sourcesOf(query: Query, directory: Contents): Source[] {
  switch (query.kind) {
    case 'and':
    case 'or':
      return query.parts.flatMap((part) => sourcesOf(part, directory));
    case 'not':
      return sourcesOf(query.part, directory);
    case 'text':
      return textSources(directory, query.pattern);
    case 'field':
    case 'regex':
      return fieldSources(directory, query.name).flat();
    case 'extracted':
      return [query.name, query.extract.from].flatMap((name) => fieldSources(directory, name).flat());
    case 'level':
      return [{ column: LEVEL }];
  }
}

/** The columns that reading a source touches: its own, and the one that says which records have a value. */
export function columnsOf({ column }: Source, { hasFinalLevels, structuredBodies }: Contents): number[] {
  if (column === SERVICE) return [];
  if (column === LEVEL) {
    const needsBodies = !hasFinalLevels && structuredBodies !== undefined;
    return needsBodies ? [COLUMN.head, structuredBodies, COLUMN.layout] : [COLUMN.head];
  }
  if (column === COLUMN.traceId || column === COLUMN.spanId) return [column, COLUMN.head];
  return column >= COLUMN.rest ? [column, COLUMN.layout] : [column];
}

/** Every value at a dotted path. A key may itself hold dots, and arrays on the way are searched throughout. */
export function valuesAt(value: Value, path: string, found: Value[] = []): Value[] {
  if (Array.isArray(value)) for (const item of value) valuesAt(item, path, found);
  if (!(value instanceof Map)) return found;
  for (const [key, item] of value) {
    if (key === path) found.push(item);
    else if (leadsInto(key, path)) valuesAt(item, path.slice(key.length + 1), found);
  }
  return found;
}

export function leadsInto(key: string, path: string): boolean {
  return path[key.length] === '.' && path.startsWith(key);
}

function builtInSources({ valueColumns }: Directory, name: string, { column, path }: BuiltInField): Source[] {
  if (column !== undefined) return [{ column, path }];
  return valueColumns.flatMap(({ key, isOwn }, i) =>
    isOwn && key === name ? { column: FIXED_COLUMNS + i } : [],
  );
}

/** Such as a span's events, whose attributes count as the span's when it has none of that name. */
function messageSources({ valueColumns }: Directory, path: string): Source[] {
  return valueColumns.flatMap(({ type }, i) =>
    type === VALUE_TYPE.message ? { column: FIXED_COLUMNS + i, path } : [],
  );
}

function attributeSources(directory: Directory, path: string): Source[] {
  const sources = directory.valueColumns.flatMap(({ key, type, isOwn }, i): Source[] => {
    const column = FIXED_COLUMNS + i;
    if (isOwn) return [];
    if (key === path) return [{ column }];
    const nested = key !== undefined && type === VALUE_TYPE.encoded && leadsInto(key, path);
    return nested ? [{ column, path: path.slice(key.length + 1) }] : [];
  });
  return hasRest(directory) ? [...sources, { column: COLUMN.rest, path }] : sources;
}

function bodySources({ valueColumns }: Directory, path?: string): Source[] {
  return valueColumns.flatMap(({ key, type }, i) =>
    key === undefined && (path === undefined || type === VALUE_TYPE.encoded)
      ? [{ column: FIXED_COLUMNS + i, path }]
      : [],
  );
}

function bodyTextSources({ structuredBodies }: Contents, path: string): Source[] {
  return structuredBodies === undefined ? [] : [{ column: structuredBodies, path }];
}

function hasRest({ extents }: Directory): boolean {
  return extents[COLUMN.rest].length > 0;
}
