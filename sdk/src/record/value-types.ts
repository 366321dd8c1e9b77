// `instanceof` fails on a value from another realm, such as `node:vm`, an iframe or a test runner's sandbox.

/** A subclass of these may have a tag of its own. */
const BUILT_INS = Object.entries({ Date, RegExp, Set, Map, Promise, WeakMap, WeakSet });

/** The built-in type of an object from any realm, such as `Map` or `Headers`, or else `Object`. */
export function typeOf(value: object): string {
  if (Array.isArray(value)) return 'Array';
  if (isPlainObject(value)) return 'Object';
  const tag = tagOf(value);
  return tag === 'Object' ? tag : (BUILT_INS.find(([, type]) => value instanceof type)?.[0] ?? tag);
}

export function isPlainObject(value: unknown): value is Readonly<Record<string, unknown>> {
  if (typeof value !== 'object' || value === null) return false;
  try {
    const prototype: unknown = Object.getPrototypeOf(value);
    // The last test recognises Object.prototype of another realm.
    return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
  } catch {
    return false;
  }
}

export function isError(value: unknown): value is Error {
  if (typeof value !== 'object' || value === null) return false;
  try {
    if (value instanceof Error) return true;
    const tag = tagOf(value);
    // A DOMException, or an error whose class sets a tag, shows only by its stack.
    return tag === 'Error' || (tag !== 'Object' && 'stack' in value && 'message' in value);
  } catch {
    return false;
  }
}

function tagOf(value: object): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}
