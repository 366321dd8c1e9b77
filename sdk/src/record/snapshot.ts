import { clip } from '@lanner/protocol/limits';
import { MAX_VALUES, type ValueLimits } from '../limits.ts';
import { isCredential, isCredentialParameter, REDACTED, withoutCredentials } from './credentials.ts';
import { httpSummary } from './http-summary.ts';
import { isError, typeOf } from './value-types.ts';

/** What OTLP's AnyValue can hold. */
export type Value = null | boolean | number | bigint | string | Uint8Array | Value[] | ValueMap;
export type ValueMap = { [key: string]: Value };

/** What a value is part of. Credentials are hidden by name in an HTTP message and its query, and nowhere else. */
export type Place = 'data' | 'error' | 'http' | 'query';

interface Walk {
  readonly limits: ValueLimits;
  readonly ancestors: object[];
  valuesLeft: number;
  place: Place;
}

/** Copies anything into plain data. Never throws: what cannot be read becomes a note in its place. */
export function snapshot(value: unknown, limits: ValueLimits, place: Place = 'data'): Value {
  return copy(value, { limits, ancestors: [], valuesLeft: MAX_VALUES, place });
}

/** Reads a property whose getter may throw. */
export function read(owner: object, key: string | number): unknown {
  try {
    return (owner as Record<string, unknown>)[key];
  } catch (error) {
    return unreadable(error);
  }
}

/** Lists the keys of an object that may be a hostile or revoked proxy. */
export function keysOf(owner: object): string[] {
  try {
    return Object.keys(owner);
  } catch {
    return [];
  }
}

/** An empty map in which `__proto__` is a key like any other. */
export function emptyMap<T = Value>(): Record<string, T> {
  return Object.create(null);
}

function copy(value: unknown, walk: Walk): Value {
  walk.valuesLeft--;
  const { place } = walk;
  switch (typeof value) {
    case 'string':
      return clip(
        place === 'http' || place === 'query' ? withoutCredentials(value) : value,
        walk.limits.stringLength,
      );
    case 'number':
    case 'boolean':
      return value;
    case 'bigint':
      return BigInt.asIntN(64, value) === value ? value : copy(value.toString(), walk);
    case 'symbol':
      return copy(value.toString(), walk);
    case 'undefined':
      return null;
  }
  if (value === null) return null;
  const object = value as object;
  if (walk.ancestors.includes(object)) return '[Circular]';
  walk.ancestors.push(object);
  try {
    return copyObject(object, walk);
  } catch (error) {
    return copy(unreadable(error), walk);
  } finally {
    walk.ancestors.pop();
    walk.place = place;
  }
}

function copyObject(value: object, walk: Walk): Value {
  if (typeof value === 'function') return copy(`[Function ${value.name || 'anonymous'}]`, walk);
  const type = typeOf(value);
  const single = asSingleValue(value, type);
  if (single instanceof Uint8Array) return copyBytes(single, walk);
  if (single !== undefined) return copy(single, walk);
  if (walk.ancestors.length > walk.limits.depth) return '[Too deep]';
  if (type === 'Array' || ArrayBuffer.isView(value)) return copyList(value as ArrayLike<unknown>, walk);
  if (isError(value)) return copyError(value, walk);
  switch (type) {
    case 'Set':
      return copyList([...(value as Set<unknown>)], walk);
    case 'Map':
      return copyMap(value as Map<unknown, unknown>, walk);
    case 'Headers':
    case 'URLSearchParams':
    case 'FormData':
      return copyPairs(value as Iterable<[string, unknown]>, walk);
    case 'Blob':
    case 'File':
      return copyFields(value, ['name', 'type', 'size'], emptyMap(), walk);
  }
  const summary = httpSummary(value);
  const source = summary ?? value;
  if (summary !== undefined || isAboutHttp(value, type, walk)) walk.place = 'http';
  const replacement = jsonOf(source);
  if (replacement !== source) return copy(replacement, walk);
  const keys = Object.keys(source);
  // Such as an iterator, which reading would use up.
  if (keys.length === 0 && type !== 'Object') return `[${type}]`;
  return copyFields(source, keys, emptyMap(), walk);
}

/** The text, number, boolean or bytes that an object stands for, if it is not a container. */
function asSingleValue(value: object, type: string): unknown {
  switch (type) {
    case 'Date':
      return Number.isNaN((value as Date).getTime()) ? 'Invalid Date' : (value as Date).toISOString();
    case 'RegExp':
    case 'URL':
      return String(value);
    case 'Uint8Array':
    case 'DataView': {
      const { buffer, byteOffset, byteLength } = value as DataView;
      return byteLength === 0 ? new Uint8Array() : new Uint8Array(buffer, byteOffset, byteLength);
    }
    case 'ArrayBuffer':
    case 'SharedArrayBuffer':
      return new Uint8Array(value as ArrayBuffer);
    case 'String':
    case 'Number':
    case 'Boolean':
    case 'BigInt':
    case 'Symbol':
      return value.valueOf();
    case 'Promise':
    case 'WeakMap':
    case 'WeakSet':
      return `[${type}]`;
  }
  return undefined;
}

/** HTTP clients put the request's options on their errors, and Koa's `toJSON` gives all the headers of its `req`. */
function isAboutHttp(value: object, type: string, walk: Walk): boolean {
  if (type === 'AxiosHeaders') return true;
  if (walk.place === 'error' && 'method' in value && 'headers' in value) return true;
  return 'toJSON' in value && 'req' in value && httpSummary(Object(read(value, 'req'))) !== undefined;
}

function jsonOf(value: object): unknown {
  const toJSON = read(value, 'toJSON');
  return typeof toJSON === 'function' ? toJSON.call(value) : value;
}

function copyBytes(bytes: Uint8Array, walk: Walk): Value {
  if (bytes.length > walk.limits.stringLength) return `[${bytes.length} bytes]`;
  walk.valuesLeft -= bytes.length >> 6;
  return new Uint8Array(bytes);
}

function copyList(list: ArrayLike<unknown>, walk: Walk): Value[] {
  const items: Value[] = [];
  const { length } = list;
  while (items.length < length && hasRoom(items.length, walk)) {
    items.push(copy(read(list, items.length), walk));
  }
  if (items.length < length) items.push(`[${length - items.length} more items]`);
  return items;
}

function copyMap(map: Map<unknown, unknown>, walk: Walk): Value {
  // Other keys could collide once they are text, so such a map becomes a list of pairs.
  if (![...map.keys()].every((key) => typeof key === 'string')) return copyList([...map], walk);
  const fields = Object.fromEntries(map);
  return copyFields(fields, Object.keys(fields), emptyMap(), walk);
}

/** A name that comes more than once has a list of values. */
function copyPairs(pairs: Iterable<[string, unknown]>, walk: Walk): ValueMap {
  const lists = emptyMap<unknown[]>();
  for (const [name, value] of pairs) {
    lists[name] ??= [];
    lists[name].push(value);
  }
  const fields = emptyMap<unknown>();
  for (const [name, list] of Object.entries(lists)) fields[name] = list.length === 1 ? list[0] : list;
  walk.place = 'query';
  return copyFields(fields, Object.keys(fields), emptyMap(), walk);
}

function copyError(error: Error, walk: Walk): ValueMap {
  const name = read(error, 'name');
  const fields = emptyMap();
  // A subclass that sets no name of its own inherits "Error".
  fields.type = copy(name === 'Error' ? error.constructor?.name || name : name, walk);
  const own = ownFieldsOf(error);
  // An own `type`, which some libraries set, must not hide the class.
  const keys = new Set(['message', 'stack', ...Object.keys(own), 'cause', 'errors']);
  keys.delete('name');
  keys.delete('type');
  const source = emptyMap<unknown>();
  for (const key of keys) source[key] = read(Object.hasOwn(own, key) ? own : error, key);
  if (walk.place === 'data') walk.place = 'error';
  return copyFields(source, [...keys], fields, walk);
}

/** An error's `toJSON` is its author's word on what may be shown. */
function ownFieldsOf(error: Error): object {
  try {
    const json = jsonOf(error);
    return typeof json === 'object' && json !== null && !Array.isArray(json) ? json : { json };
  } catch (failure) {
    return { json: unreadable(failure) };
  }
}

function copyFields(owner: object, keys: string[], fields: ValueMap, walk: Walk): ValueMap {
  const { place } = walk;
  for (const [index, key] of keys.entries()) {
    if (!hasRoom(index, walk)) {
      fields['...'] = `[${keys.length - index} more fields]`;
      break;
    }
    const value = read(owner, key);
    if (value === undefined) continue;
    walk.place = placeUnder(key, place);
    fields[clip(key, walk.limits.stringLength)] = isHidden(key, place) ? REDACTED : copy(value, walk);
  }
  return fields;
}

function placeUnder(key: string, place: Place): Place {
  if (place === 'error' && key === 'headers') return 'http';
  return place === 'http' && key === 'query' ? 'query' : place;
}

function isHidden(key: string, place: Place): boolean {
  return place === 'query' ? isCredentialParameter(key) : place === 'http' && isCredential(key);
}

function hasRoom(count: number, walk: Walk): boolean {
  return count < walk.limits.items && walk.valuesLeft > 0;
}

export function unreadable(error: unknown): string {
  try {
    return `[Unreadable: ${isError(error) ? error.message : String(error)}]`;
  } catch {
    return '[Unreadable]';
  }
}
