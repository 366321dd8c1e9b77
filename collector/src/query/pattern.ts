/** Matching folded text against patterns. There is no backtracking, so no pattern can take exponential time. */

import { joinsAt, wordsIn } from '../block/words.ts';
import type { Pattern } from './syntax.ts';

export function matchesWhole(text: string, pattern: Pattern): boolean {
  const first = pattern[0];
  if (pattern.length === 1) return text === first;
  const last = pattern[pattern.length - 1];
  if (!text.startsWith(first) || !text.endsWith(last)) return false;
  const middleEnd = endOfMiddle(text, pattern, first.length);
  return middleEnd >= 0 && middleEnd <= text.length - last.length;
}

/** Whether the pattern occurs anywhere, neither starting nor ending inside a word unless by a wildcard. */
export function occursIn(text: string, pattern: Pattern): boolean {
  const first = pattern[0];
  if (pattern.length === 1) return find(text, first, 0, true, true) >= 0;
  const start = first ? find(text, first, 0, true, false) : 0;
  const middleEnd = start < 0 ? -1 : endOfMiddle(text, pattern, start + first.length);
  const last = pattern[pattern.length - 1];
  return middleEnd >= 0 && (!last || find(text, last, middleEnd, false, true) >= 0);
}

/** The words that any text which matches must have. A run of letters next to a wildcard may be only part of one. */
export function wordsOf(pattern: Pattern): string[] {
  return pattern.flatMap((part, number) =>
    [...wordsIn(part)]
      .filter(({ 0: word, index }) => {
        const openStart = number > 0 && index === 0;
        const openEnd = number < pattern.length - 1 && index + word.length === part.length;
        return !(openStart || openEnd) || !joinsAt(word, 0);
      })
      .map(([word]) => word),
  );
}

/** Takes each part between the first and the last as early as it occurs, which leaves most room for the next. */
function endOfMiddle(text: string, pattern: Pattern, from: number): number {
  let end = from;
  for (let number = 1; number < pattern.length - 1; number++) {
    const at = text.indexOf(pattern[number], end);
    if (at < 0) return -1;
    end = at + pattern[number].length;
  }
  return end;
}

function find(text: string, part: string, from: number, cleanStart: boolean, cleanEnd: boolean): number {
  for (let at = text.indexOf(part, from); at >= 0; at = text.indexOf(part, at + 1)) {
    if (!(cleanStart && isInsideWord(text, at)) && !(cleanEnd && isInsideWord(text, at + part.length)))
      return at;
  }
  return -1;
}

function isInsideWord(text: string, at: number): boolean {
  return at > 0 && at < text.length && joinsAt(text, at - 1) && joinsAt(text, at);
}
