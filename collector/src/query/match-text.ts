/** Text without a field, and the search over a text column that field filters share with it. */

import { someScalar, textOf } from '../otlp/value.ts';
import type { Block } from '../store/block/block.ts';
import { fold } from '../store/block/words.ts';
import { type ColumnView, eachValue, type FoldedTexts, viewOf } from './column-view.ts';
import { occursIn } from './pattern.ts';
import { textSources } from './sources.ts';
import type { Pattern } from './syntax.ts';

const PART_OF_NUMBER = /^[\d.e+-]*$/;

export function matchText(block: Block, pattern: Pattern): Uint8Array {
  const matches = new Uint8Array(block.count);
  for (const source of textSources(block.directory)) {
    const view = viewOf(block, source);
    const found = entriesWith(view, pattern);
    if (!found.includes(1)) continue;
    eachValue(view, (row, entry) => {
      matches[row] |= found[entry];
    });
  }
  return matches;
}

function entriesWith(view: ColumnView, pattern: Pattern): Uint8Array {
  if (view.folded) return searchTexts(view.folded(), pattern, occursIn);
  const found = new Uint8Array(view.entryCount);
  const { numbers } = view;
  const lettersOnly = numbers && !pattern.every((part) => PART_OF_NUMBER.test(part));
  for (let entry = 0; entry < found.length; entry++) {
    // Of all numbers, only NaN and the infinities are spelt with other letters.
    if (lettersOnly && Number.isFinite(numbers[entry])) continue;
    found[entry] = Number(
      someScalar(view.valuesOf(entry), (scalar) => occursIn(fold(textOf(scalar)), pattern)),
    );
  }
  return found;
}

/** Looks for the pattern's longest part in all the texts at once, and tests only the texts that have it. */
export function searchTexts(
  { text, starts, ends }: FoldedTexts,
  pattern: Pattern,
  test: (text: string, pattern: Pattern) => boolean,
): Uint8Array {
  const found = new Uint8Array(ends.length);
  const longest = pattern.reduce((a, b) => (b.length > a.length ? b : a));
  for (let entry = 0; entry < found.length; entry++) {
    const at = text.indexOf(longest, starts[entry]);
    if (at < 0) break;
    while (entry < found.length - 1 && ends[entry] < at + longest.length) entry++;
    found[entry] = Number(test(text.slice(starts[entry], ends[entry]), pattern));
  }
  return found;
}
