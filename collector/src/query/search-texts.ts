import { isAscii } from 'node:buffer';
import { textAt } from '../bytes/spans.ts';
import { HIDES_LETTERS, HIDES_LETTERS_IN_UTF8, mayHideWords } from '../store/block/seen-text.ts';
import type { StoredDictionary } from '../store/block/span-codec.ts';
import type { Pattern } from './syntax.ts';
import { type Comparison, fits, seenPattern } from './text-test.ts';

/** Entries that are UTF-8 text, or ids that read as hex. */
export interface Texts {
  dictionary: StoredDictionary;
  asHex: boolean;
}

/** V8 maps fresh pages for each string much longer than this, which costs several times the search itself. */
const STRETCH_BYTES = 32 * 1024;

/** A regular expression may compare all of its text at every place, so a long one could be made to crawl. */
const MAX_CLUE_LENGTH = 24;

/**
 * Says for each entry whether it fits the pattern. Many entries at a time become one string, which is searched
 * for a piece of the pattern, so that only the entries which have that are tested.
 */
export function searchTexts({ dictionary, asHex }: Texts, pattern: Pattern, compare: Comparison): Uint8Array {
  const found = new Uint8Array(dictionary.size);
  const clues = cluesOf(seenPattern(pattern));
  const begin = asHex ? 0 : clearUntil(dictionary.bytes, clues);
  if (begin === undefined) return found;
  const { entries } = dictionary;
  const { bytes, starts, ends } = entries;
  const unitsPerByte = asHex ? 2 : 1;
  for (let first = 0, last = 0; first < found.length; first = ++last) {
    const base = starts[first];
    while (last + 1 < found.length && ends[last + 1] - base <= STRETCH_BYTES) last++;
    if (ends[last] < begin) continue;
    const stretch = bytes.subarray(base, ends[last]);
    const text = stretch.toString(asHex ? 'hex' : 'latin1');
    const clue = asHex ? clues.plain : clueFor(stretch, clues);
    const offset = (byte: number): number => (byte - base) * unitsPerByte;
    for (let entry = first; entry <= last; entry++) {
      clue.lastIndex = offset(starts[entry]);
      if (!clue.test(text)) break;
      while (entry < last && offset(ends[entry]) < clue.lastIndex) entry++;
      const whole =
        clue === clues.wide ? textAt(entries, entry) : text.slice(offset(starts[entry]), offset(ends[entry]));
      found[entry] = Number(fits(whole, pattern, compare));
    }
  }
  return found;
}

/** They find, in any case, what every text that fits the pattern has, in half the time of `toLowerCase` and `indexOf`. */
interface Clues {
  plain: RegExp;
  /** For ASCII with escapes or terminal codes, which may spell signs otherwise, and hide letters. */
  escaped: RegExp;
  /** For any UTF-8, read as Latin-1. */
  wide: RegExp;
}

function cluesOf(pattern: Pattern): Clues {
  const letters = longestOf(pattern.flatMap((part) => part.split(/[^a-z\d]/)));
  return {
    plain: new RegExp(longestOf(pattern).replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'), 'gi'),
    escaped: isAscii(Buffer.from(pattern.join('')))
      ? new RegExp(`${letters}|${HIDES_LETTERS}`, 'gi')
      : /\\[ux]/g,
    wide: new RegExp(`${letters}|${HIDES_LETTERS}|${HIDES_LETTERS_IN_UTF8}`, 'gi'),
  };
}

function longestOf(parts: string[]): string {
  return parts.reduce((a, b) => (b.length > a.length ? b : a)).slice(0, MAX_CLUE_LENGTH);
}

function clueFor(stretch: Buffer, clues: Clues): RegExp {
  if (!isAscii(stretch)) return clues.wide;
  return mayHideWords(stretch) ? clues.escaped : clues.plain;
}

/** No entry that ends before this offset can match. Undefined when none at all can. */
function clearUntil(bytes: Buffer, clues: Clues): number | undefined {
  for (let start = 0; start <= bytes.length; start += STRETCH_BYTES) {
    const stretch = bytes.subarray(start, start + STRETCH_BYTES + MAX_CLUE_LENGTH);
    const clue = clueFor(stretch, clues);
    clue.lastIndex = 0;
    if (clue.test(stretch.toString('latin1'))) return start;
  }
  return undefined;
}
