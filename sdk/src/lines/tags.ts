import { describe } from '../core/arguments.ts';
import { snapshotFields } from '../core/logger-core.ts';
import { TAG_KEY } from '../record/keys.ts';
import type { Attributes } from '../record/log-record.ts';

/** Reads the argument of `tag` or `context`. An undefined tag takes away the one before it. */
export function flowAttributes(given: unknown): Attributes {
  const { tag, ...others } =
    typeof given === 'object' && given ? snapshotFields(given) : { tag: given ?? null };
  if (tag === undefined) return others;
  return { ...others, [TAG_KEY]: tag === null || tag === '' ? undefined : describe(tag, undefined) };
}
