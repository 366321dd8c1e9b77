import { isAscii } from 'node:buffer';
import { type Spans, textAt } from '../bytes/spans.ts';
import { fold } from '../store/block/words.ts';
import type { Pattern } from './syntax.ts';

/** Entries that lie one after another: UTF-8 text, or ids that read as hex. */
export interface Texts {
  entries: Spans;
  asHex: boolean;
}

/** V8 maps fresh pages for each string much longer than this, which costs several times the search itself. */
const STRETCH_BYTES = 32 * 1024;

/**
 * Says for each entry whether its folded text passes. Many entries at a time become one string, in which one
 * `indexOf` looks for the pattern's longest part, so that only the entries which have it are tested.
 */
export function searchTexts(
  { entries, asHex }: Texts,
  pattern: Pattern,
  test: (text: string, pattern: Pattern) => boolean,
): Uint8Array {
  const { bytes, starts, ends } = entries;
  const found = new Uint8Array(ends.length);
  const longest = pattern.reduce((a, b) => (b.length > a.length ? b : a));
  const unitsPerByte = asHex ? 2 : 1;
  for (let first = 0, last = 0; first < found.length; first = ++last) {
    const base = starts[first];
    while (last + 1 < found.length && ends[last + 1] - base <= STRETCH_BYTES) last++;
    const stretch = bytes.subarray(base, ends[last]);
    if (!asHex && !isAscii(stretch)) {
      // Folding can change a text's length, so here the offsets of bytes say nothing about characters.
      for (let entry = first; entry <= last; entry++)
        found[entry] = Number(test(fold(textAt(entries, entry)), pattern));
      continue;
    }
    const text = asHex ? stretch.toString('hex') : stretch.toString('latin1').toLowerCase();
    const offset = (byte: number): number => (byte - base) * unitsPerByte;
    for (let entry = first; entry <= last; entry++) {
      const at = text.indexOf(longest, offset(starts[entry]));
      if (at < 0) break;
      while (entry < last && offset(ends[entry]) < at + longest.length) entry++;
      found[entry] = Number(test(text.slice(offset(starts[entry]), offset(ends[entry])), pattern));
    }
  }
  return found;
}
