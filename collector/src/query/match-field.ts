import type { Block } from '../block/block.ts';
import { type Scalar, textOf, type Value } from '../otlp/value.ts';
import { type ColumnView, eachValue, viewOf } from './column-view.ts';
import { matchesWhole } from './pattern.ts';
import { searchTexts } from './search-texts.ts';
import { fieldSources } from './sources.ts';
import { isWithin, parseNumeric, type Test } from './syntax.ts';
import { fits } from './text-test.ts';

// In rising order, so that the best of a record's values decides.
const ABSENT = 0;
const FAILS = 1;
const PASSES = 2;

export function matchField(block: Block, name: string, test: Test): Uint8Array {
  const verdicts = new Uint8Array(block.count);
  for (const tier of fieldSources(block.directory, name)) {
    const inTier = new Uint8Array(block.count);
    for (const source of tier) {
      const view = viewOf(block, source);
      const byEntry = judge(view, test);
      eachValue(view, (row, entry) => {
        if (byEntry[entry] > inTier[row]) inTier[row] = byEntry[entry];
      });
    }
    for (let row = 0; row < verdicts.length; row++) if (verdicts[row] === ABSENT) verdicts[row] = inTier[row];
    if (!verdicts.includes(ABSENT)) break;
  }
  for (let row = 0; row < verdicts.length; row++) verdicts[row] = verdicts[row] === PASSES ? 1 : 0;
  return verdicts;
}

function judge(view: ColumnView, test: Test): Uint8Array {
  const verdicts = new Uint8Array(view.entryCount);
  const { numbers } = view;
  if ((view.texts || numbers) && test.kind === 'exists') return verdicts.fill(PASSES);
  if (view.texts && test.kind === 'equals') {
    return searchTexts(view.texts, test.pattern, matchesWhole).map((found) => FAILS + found);
  }
  if (numbers && test.kind === 'equals' && Number.isFinite(test.number)) {
    const wanted = Number(test.number);
    verdicts.fill(FAILS);
    for (let at = numbers.indexOf(wanted); at >= 0; at = numbers.indexOf(wanted, at + 1))
      verdicts[at] = PASSES;
    return verdicts;
  }
  for (let entry = 0; entry < verdicts.length; entry++) {
    if (numbers) {
      verdicts[entry] = passes(numbers[entry], test) ? PASSES : FAILS;
      continue;
    }
    const values = view.valuesOf(entry);
    if (values.length > 0)
      verdicts[entry] = test.kind === 'exists' || anyPasses(values, test) ? PASSES : FAILS;
  }
  return verdicts;
}

export function anyPasses(value: Value, test: Test): boolean {
  if (Array.isArray(value)) return value.some((item) => anyPasses(item, test));
  return value !== null && !(value instanceof Map) && passes(value, test);
}

export function passes(value: Scalar, test: Test): boolean {
  if (test.kind === 'exists') return true;
  const isNumber = typeof value === 'bigint' || (typeof value === 'number' && Number.isFinite(value));
  if (test.kind === 'equals') {
    if (isNumber && test.number !== undefined) return value >= test.number && value <= test.number;
    return fits(textOf(value), test.pattern, matchesWhole);
  }
  const number = isNumber ? value : parseNumeric(textOf(value));
  return number !== undefined && isWithin(number, test.min, test.max);
}
