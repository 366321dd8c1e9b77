import type { Block } from '../block/block.ts';
import { someScalar, textOf } from '../otlp/value.ts';
import { type ColumnView, eachValue, viewOf } from './column-view.ts';
import { occursIn } from './pattern.ts';
import { searchTexts } from './search-texts.ts';
import { textSources } from './sources.ts';
import type { Pattern } from './syntax.ts';
import { fits } from './text-test.ts';

/** Text without a field. */
export function matchText(block: Block, pattern: Pattern): Uint8Array {
  const matches = new Uint8Array(block.count);
  for (const source of textSources(block.directory, pattern)) {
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
  if (view.texts) return searchTexts(view.texts, pattern, occursIn);
  const found = new Uint8Array(view.entryCount);
  for (let entry = 0; entry < found.length; entry++) {
    found[entry] = Number(
      someScalar(view.valuesOf(entry), (scalar) => fits(textOf(scalar), pattern, occursIn)),
    );
  }
  return found;
}
