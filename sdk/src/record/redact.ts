import { WHOLE } from '../limits.ts';
import type { Attributes } from './log-record.ts';
import { emptyMap, keysOf, read, snapshot, type Value } from './snapshot.ts';

/** A path, as its steps. `*` stands for any one key or index. */
export type Path = readonly string[];

export interface Redaction {
  readonly paths: readonly Path[];
  /** Undefined removes the field. */
  readonly censor: string | undefined;
}

const STEP = /(?:^|(?<!^)\.)([^.[\]]+)|\[(?:(\*|\d+)|"([^"]+)"|'([^']+)')\]/gy;

/** Parses `a.b`, `a[0].b`, `a[*].b`, `*.b` or `a["b-c"]`. Gives undefined for anything else. */
export function parsePath(text: string): Path | undefined {
  const matches = [...text.matchAll(STEP)];
  if (text === '' || matches.map(([whole]) => whole).join('') !== text) return undefined;
  return matches.flatMap(([, ...forms]) => forms.join('').split('.'));
}

/** A copy of `attributes` with the paths hidden. Only the values that a path enters are copied deeply. */
export function redactAttributes(attributes: Attributes, redaction: Redaction): Record<string, unknown> {
  const copy = emptyMap<unknown>();
  for (const key of keysOf(attributes)) {
    const value = read(attributes, key);
    const rest = key.startsWith('lanner.') || value === undefined ? [] : after(key, redaction.paths);
    copy[key] = rest.length === 0 ? value : hide(snapshot(value, WHOLE), rest, redaction.censor);
  }
  return copy;
}

/** A snapshot of `value` with the paths hidden. In a list, they also count from each item. */
export function redactedSnapshot(value: unknown, redaction: Redaction | undefined): Value {
  const copy = snapshot(value, WHOLE);
  if (redaction === undefined) return copy;
  const { paths, censor } = redaction;
  const inItems = Array.isArray(copy) ? paths.map((path) => ['*', ...path]) : [];
  return hide(copy, [...paths, ...inItems], censor) ?? null;
}

/** Changes `value`, which is a snapshot and so nobody else's. */
function hide(value: Value, paths: readonly Path[], censor: string | undefined): Value | undefined {
  if (paths.some((path) => path.length === 0)) return censor;
  if (paths.length === 0 || typeof value !== 'object' || value === null || value instanceof Uint8Array) {
    return value;
  }
  if (Array.isArray(value)) {
    return value.map((item, index) => hide(item, after(String(index), paths), censor) ?? null);
  }
  for (const key of Object.keys(value)) {
    const hidden = hide(value[key], after(key, paths), censor);
    if (hidden === undefined) delete value[key];
    else value[key] = hidden;
  }
  return value;
}

/** What is left of the paths that lead through `key`. A key with dots is as many steps, or one for a `*`. */
function after(key: string, paths: readonly Path[]): Path[] {
  const steps = key.split('.');
  const rests: Path[] = [];
  for (const path of paths) {
    if (steps.length > 1 && path[0] === '*') rests.push(path.slice(1));
    const leadsThrough = steps.every(
      (step, at) => at >= path.length || path[at] === step || path[at] === '*',
    );
    if (leadsThrough) rests.push(path.slice(steps.length));
  }
  return rests;
}
