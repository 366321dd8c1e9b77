import { normalize, readingsOf } from '../block/seen-text.ts';
import { fold } from '../block/words.ts';
import type { Pattern } from './syntax.ts';

/** `occursIn` or `matchesWhole`. */
export type Comparison = (folded: string, pattern: Pattern) => boolean;

const normalized = new WeakMap<Pattern, Pattern>();

/** The form of a pattern that the readings of a text are compared with. The same array, if there is no difference. */
export function seenPattern(pattern: Pattern): Pattern {
  let seen = normalized.get(pattern);
  if (!seen) {
    seen = pattern.every((part) => normalize(part) === part) ? pattern : pattern.map(normalize);
    normalized.set(pattern, seen);
  }
  return seen;
}

/** Whether a text fits the pattern as it is, or as it is seen. */
export function fits(text: string, pattern: Pattern, compare: Comparison): boolean {
  const folded = fold(text);
  if (compare(folded, pattern)) return true;
  const seen = seenPattern(pattern);
  const readings = readingsOf(text);
  if (readings.length === 0) return seen !== pattern && compare(folded, seen);
  return readings.some((reading) => (seen !== pattern || reading !== folded) && compare(reading, seen));
}
