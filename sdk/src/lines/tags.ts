import { describe } from '../arguments.ts';
import { TAG_KEY } from '../keys.ts';
import type { Attributes } from '../sink.ts';
import { snapshotFields } from '../voice.ts';

/** Reads the argument of `tag` or `context`. An undefined tag takes away the one before it. */
export function flowAttributes(given: unknown): Attributes {
  const { tag, ...others } =
    typeof given === 'object' && given ? snapshotFields(given) : { tag: given ?? null };
  if (tag === undefined) return others;
  return { ...others, [TAG_KEY]: tag === null || tag === '' ? undefined : describe(tag, undefined) };
}
