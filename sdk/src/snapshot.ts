import { MAX_VALUES, type ValueLimits } from './limits.ts';

/** What OTLP's AnyValue can hold. */
export type Value = null | boolean | number | bigint | string | Uint8Array | Value[] | ValueMap;
export type ValueMap = { [key: string]: Value };

interface Walk {
  readonly limits: ValueLimits;
  readonly ancestors: object[];
  valuesLeft: number;
}

/** Copies anything into plain data. Never throws: what cannot be read becomes a note in its place. */
export function snapshot(value: unknown, limits: ValueLimits): Value {
  return copy(value, { limits, ancestors: [], valuesLeft: MAX_VALUES });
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

export function isError(value: object): value is Error {
  // The tag recognises errors from another realm, such as a test runner's sandbox.
  return value instanceof Error || Object.prototype.toString.call(value) === '[object Error]';
}

export function clip(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  return `${text.slice(0, maxLength)}[${text.length - maxLength} more characters]`;
}

/** An empty map in which `__proto__` is a key like any other. */
export function emptyMap<T = Value>(): Record<string, T> {
  return Object.create(null);
}

function copy(value: unknown, walk: Walk): Value {
  walk.valuesLeft--;
  switch (typeof value) {
    case 'string':
      return clip(value, walk.limits.stringLength);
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
  }
}

function copyObject(value: object, walk: Walk): Value {
  if (typeof value === 'function') return copy(`[Function ${value.name || 'anonymous'}]`, walk);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'Invalid Date' : value.toISOString();
  if (value instanceof RegExp || value instanceof URL) return copy(String(value), walk);
  if (value instanceof Uint8Array) return copyBytes(value, walk);
  if (value instanceof ArrayBuffer) return copyBytes(new Uint8Array(value), walk);
  if (value instanceof DataView) {
    return copyBytes(new Uint8Array(value.buffer, value.byteOffset, value.byteLength), walk);
  }
  if (value instanceof String || value instanceof Number || value instanceof Boolean) {
    return copy(value.valueOf(), walk);
  }
  if (walk.ancestors.length > walk.limits.depth) return '[Too deep]';
  if (isError(value)) return copyError(value, walk);
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return copyList(value as ArrayLike<unknown>, walk);
  if (value instanceof Set) return copyList([...value], walk);
  if (value instanceof Map) return copyMap(value, walk);
  if (value instanceof Promise || value instanceof WeakMap || value instanceof WeakSet) {
    return `[${value[Symbol.toStringTag]}]`;
  }
  const toJSON = read(value, 'toJSON');
  const replacement: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
  if (replacement !== value) return copy(replacement, walk);
  return copyFields(value, Object.keys(value), emptyMap(), walk);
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

function copyError(error: Error, walk: Walk): ValueMap {
  const fields = emptyMap();
  const name = read(error, 'name');
  // A subclass that sets no name of its own inherits "Error".
  fields.type = copy(name === 'Error' ? error.constructor?.name || name : name, walk);
  // An own `type`, which some libraries set, must not hide the class.
  const keys = new Set(['message', 'stack', ...Object.keys(error), 'cause', 'errors']);
  keys.delete('name');
  keys.delete('type');
  return copyFields(error, [...keys], fields, walk);
}

function copyFields(owner: object, keys: string[], fields: ValueMap, walk: Walk): ValueMap {
  for (const [index, key] of keys.entries()) {
    if (!hasRoom(index, walk)) {
      fields['...'] = `[${keys.length - index} more fields]`;
      break;
    }
    const value = read(owner, key);
    if (value !== undefined) fields[clip(key, walk.limits.stringLength)] = copy(value, walk);
  }
  return fields;
}

function hasRoom(count: number, walk: Walk): boolean {
  return count < walk.limits.items && walk.valuesLeft > 0;
}

function unreadable(error: unknown): string {
  try {
    return `[Unreadable: ${error instanceof Error ? error.message : String(error)}]`;
  } catch {
    return '[Unreadable]';
  }
}
