import { isAscii } from 'node:buffer';
import { textAt } from '../bytes/spans.ts';
import type { StoredDictionary } from '../store/block/span-codec.ts';
import { fold } from '../store/block/words.ts';
import type { Pattern } from './syntax.ts';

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
 * Says for each entry whether its folded text passes. Many entries at a time become one string, which is searched
 * for a piece of the pattern, so that only the entries which have that are tested.
 */
export function searchTexts(
  { dictionary, asHex }: Texts,
  pattern: Pattern,
  test: (text: string, pattern: Pattern) => boolean,
): Uint8Array {
  const found = new Uint8Array(dictionary.size);
  const clue = clueOf(pattern);
  const begin = asHex ? 0 : clearUntil(dictionary.bytes, clue);
  if (begin === undefined) return found;
  const { entries } = dictionary;
  const { bytes, starts, ends } = entries;
  const unitsPerByte = asHex ? 2 : 1;
  for (let first = 0, last = 0; first < found.length; first = ++last) {
    const base = starts[first];
    while (last + 1 < found.length && ends[last + 1] - base <= STRETCH_BYTES) last++;
    if (ends[last] < begin) continue;
    const stretch = bytes.subarray(base, ends[last]);
    if (!asHex && !isAscii(stretch)) {
      // Folding can change a text's length, so here the offsets of bytes say nothing about characters.
      for (let entry = first; entry <= last; entry++)
        found[entry] = Number(test(fold(textAt(entries, entry)), pattern));
      continue;
    }
    const text = stretch.toString(asHex ? 'hex' : 'latin1');
    const offset = (byte: number): number => (byte - base) * unitsPerByte;
    for (let entry = first; entry <= last; entry++) {
      clue.lastIndex = offset(starts[entry]);
      if (!clue.test(text)) break;
      while (entry < last && offset(ends[entry]) < clue.lastIndex) entry++;
      found[entry] = Number(
        test(text.slice(offset(starts[entry]), offset(ends[entry])).toLowerCase(), pattern),
      );
    }
  }
  return found;
}

/** Finds, in any case, what every ASCII text that fits the pattern has. It takes half the time of `toLowerCase` and `indexOf`. */
function clueOf(pattern: Pattern): RegExp {
  const longest = pattern.reduce((a, b) => (b.length > a.length ? b : a));
  return new RegExp(longest.slice(0, MAX_CLUE_LENGTH).replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'), 'gi');
}

/** No entry that ends before this offset can match. Undefined when none at all can. */
function clearUntil(bytes: Buffer, clue: RegExp): number | undefined {
  for (let start = 0; start <= bytes.length; start += STRETCH_BYTES) {
    const stretch = bytes.subarray(start, start + STRETCH_BYTES + MAX_CLUE_LENGTH);
    clue.lastIndex = 0;
    if (!isAscii(stretch) || clue.test(stretch.toString('latin1'))) return start;
  }
  return undefined;
}
