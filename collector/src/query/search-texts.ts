import { isAscii } from 'node:buffer';
import { HIDES_LETTERS, HIDES_LETTERS_IN_UTF8, mayHideWords } from '../block/seen-text.ts';
import type { StoredDictionary } from '../block/span-codec.ts';
import { textAt } from '../bytes/spans.ts';
import type { Pattern } from './syntax.ts';
import { type Comparison, fits, seenPattern } from './text-test.ts';

/** Entries that are UTF-8 text, or ids that read as hex. */
export interface Texts {
  dictionary: StoredDictionary;
  asHex: boolean;
}

/** V8 maps fresh pages for each string much longer than this, which costs several times the search itself. */
const CHUNK_BYTES = 32 * 1024;

/** A regular expression may compare all of its text at every place, so a long one could be made to crawl. */
const MAX_PREFILTER_LENGTH = 24;

/**
 * Says for each entry whether it fits the pattern. Many entries at a time become one string, which is searched
 * for a piece of the pattern, so that only the entries which have that are tested.
 */
export function searchTexts({ dictionary, asHex }: Texts, pattern: Pattern, compare: Comparison): Uint8Array {
  const found = new Uint8Array(dictionary.size);
  const prefilters = prefiltersOf(seenPattern(pattern));
  const begin = asHex ? 0 : clearUntil(dictionary.bytes, prefilters);
  if (begin === undefined) return found;
  const { entries } = dictionary;
  const { bytes, starts, ends } = entries;
  const unitsPerByte = asHex ? 2 : 1;
  for (let first = 0, last = 0; first < found.length; first = ++last) {
    const base = starts[first];
    while (last + 1 < found.length && ends[last + 1] - base <= CHUNK_BYTES) last++;
    if (ends[last] < begin) continue;
    const chunk = bytes.subarray(base, ends[last]);
    const text = chunk.toString(asHex ? 'hex' : 'latin1');
    const prefilter = asHex ? prefilters.plain : prefilterFor(chunk, prefilters);
    const offset = (byte: number): number => (byte - base) * unitsPerByte;
    for (let entry = first; entry <= last; entry++) {
      prefilter.lastIndex = offset(starts[entry]);
      if (!prefilter.test(text)) break;
      while (entry < last && offset(ends[entry]) < prefilter.lastIndex) entry++;
      const whole =
        prefilter === prefilters.wide
          ? textAt(entries, entry)
          : text.slice(offset(starts[entry]), offset(ends[entry]));
      found[entry] = Number(fits(whole, pattern, compare));
    }
  }
  return found;
}

/** They find, in any case, what every text that fits the pattern has, in half the time of `toLowerCase` and `indexOf`. */
interface Prefilters {
  plain: RegExp;
  /** For ASCII with escapes or terminal codes, which may spell signs otherwise, and hide letters. */
  escaped: RegExp;
  /** For any UTF-8, read as Latin-1. */
  wide: RegExp;
}

function prefiltersOf(pattern: Pattern): Prefilters {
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
  return parts.reduce((a, b) => (b.length > a.length ? b : a)).slice(0, MAX_PREFILTER_LENGTH);
}

function prefilterFor(chunk: Buffer, prefilters: Prefilters): RegExp {
  if (!isAscii(chunk)) return prefilters.wide;
  return mayHideWords(chunk) ? prefilters.escaped : prefilters.plain;
}

/** No entry that ends before this offset can match. Undefined when none at all can. */
function clearUntil(bytes: Buffer, prefilters: Prefilters): number | undefined {
  for (let start = 0; start <= bytes.length; start += CHUNK_BYTES) {
    const chunk = bytes.subarray(start, start + CHUNK_BYTES + MAX_PREFILTER_LENGTH);
    const prefilter = prefilterFor(chunk, prefilters);
    prefilter.lastIndex = 0;
    if (prefilter.test(chunk.toString('latin1'))) return start;
  }
  return undefined;
}
