/**
 * Checkpoint data as JSON that anyone can read, with a list beside it of the places where JSON's own types fall
 * short. From the two, `load` gives back what was saved.
 */

import { MAX_CHECKPOINT_DEPTH } from '../limits.ts';

type Path = (string | number)[];
type Marks = [path: Path, type: string][];

const ARRAYS = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
};

const REVIVERS: Record<string, (json: never) => unknown> = {
  undefined: () => undefined,
  number: Number,
  bigint: BigInt,
  Date: (time: string | null) => new Date(time ?? NaN),
  RegExp: ([source, flags]: string[]) => new RegExp(source, flags),
  Map: (pairs: [unknown, unknown][]) => new Map(pairs),
  Set: (items: unknown[]) => new Set(items),
  Buffer: (bytes: number[]) => (globalThis.Buffer ?? Uint8Array).from(bytes),
  ArrayBuffer: (bytes: number[]) => Uint8Array.from(bytes).buffer,
  ...Object.fromEntries(
    Object.entries(ARRAYS).map(([name, Type]) => [
      name,
      (items: string[]) =>
        new Type(items.map((item) => (name.startsWith('Big') ? BigInt(item) : Number(item))) as never),
    ]),
  ),
};

/** Throws a `TypeError` that names the place of anything that could not come back as it was. */
export function encodeData(value: unknown): { data: string; types: string | undefined } {
  const marks: Marks = [];
  const data = JSON.stringify(toJson(value, [], marks, new Set()));
  return { data, types: marks.length > 0 ? JSON.stringify(marks) : undefined };
}

/** Takes what `JSON.parse` made of the data and of the types. It changes `data` in place. */
export function reviveData(data: unknown, types: unknown): unknown {
  const root = { data };
  // Inner places are listed before the containers that hold them.
  for (const [path, type] of (types ?? []) as Marks) {
    let holder: object = root;
    let key: string | number = 'data';
    for (const step of path) {
      holder = ownValue(holder, key) as object;
      key = step;
    }
    const revive = ownValue(REVIVERS, type) as (json: unknown) => unknown;
    Object.defineProperty(holder, key, { value: revive(ownValue(holder, key)) });
  }
  return root.data;
}

/** The types may come from a server, so no step may lead into a prototype. */
function ownValue(holder: object, key: string | number): unknown {
  if (!Object.hasOwn(holder, key)) throw new TypeError('the types do not fit the data');
  return Reflect.get(holder, key);
}

function toJson(value: unknown, path: Path, marks: Marks, ancestors: Set<object>): unknown {
  const marked = (type: string, json: unknown): unknown => {
    marks.push([[...path], type]);
    return json;
  };
  if (value === undefined) return marked('undefined', null);
  if (typeof value === 'number' || typeof value === 'bigint') {
    const json = numberToJson(value);
    return typeof json === 'string' ? marked(typeof value, json) : json;
  }
  if (typeof value === 'function' || typeof value === 'symbol')
    throw cannotSave(path, `is a ${typeof value}`);
  if (typeof value !== 'object' || value === null) return value;
  if (ancestors.has(value)) throw cannotSave(path, 'contains itself');
  if (path.length >= MAX_CHECKPOINT_DEPTH)
    throw cannotSave(path.slice(0, 3), `is nested over ${MAX_CHECKPOINT_DEPTH} deep`);

  // The tag, unlike instanceof, also knows values from another realm, such as a test runner's.
  const type = Object.prototype.toString.call(value).slice(8, -1);
  if (type === 'Date') return marked(type, (value as Date).toJSON());
  if (type === 'RegExp') return marked(type, [(value as RegExp).source, (value as RegExp).flags]);
  if (type === 'ArrayBuffer') return marked(type, Array.from(new Uint8Array(value as ArrayBuffer)));
  if (Object.hasOwn(ARRAYS, type)) {
    return marked(
      globalThis.Buffer?.isBuffer(value) ? 'Buffer' : type,
      Array.from(value as Float64Array, numberToJson),
    );
  }

  const inner = (item: unknown, key: string | number): unknown => {
    path.push(key);
    const json = toJson(item, path, marks, ancestors);
    path.pop();
    return json;
  };
  ancestors.add(value);
  try {
    if (Array.isArray(value)) return Array.from(value, inner);
    if (type === 'Map' || type === 'Set') return marked(type, Array.from(value as Set<unknown>, inner));
    if ('toJSON' in value && typeof value.toJSON === 'function')
      return toJson(value.toJSON(), path, marks, ancestors);
    if (type !== 'Object') throw cannotSave(path, `is of the type ${type}`);
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item, key)]));
  } finally {
    ancestors.delete(value);
  }
}

function numberToJson(value: number | bigint): number | string {
  if (Object.is(value, -0)) return '-0';
  return typeof value === 'number' && Number.isFinite(value) ? value : String(value);
}

function cannotSave(path: Path, problem: string): TypeError {
  return new TypeError(`${['data', ...path].join('.')} ${problem}`);
}
