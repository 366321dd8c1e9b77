/** Regular expressions in RE2's syntax. Its time is linear in the text, so no expression can hold a thread. */

import { RE2JS } from 're2js';
import type { Block } from '../block/block.ts';
import { fieldColumn, matchColumn, messageIn } from './field-column.ts';

/** One query meets many blocks in a row. */
let last: { source: string; compiled: RE2JS } | undefined;

/** Throws if it is not valid. */
export function compileRegex(source: string): RE2JS {
  if (last?.source !== source) last = { source, compiled: RE2JS.compile(source) };
  return last.compiled;
}

export function matchRegex(block: Block, name: string, source: string): Uint8Array {
  const compiled = compileRegex(source);
  return matchColumn(fieldColumn(block, name), (value) => compiled.test(messageIn(value)));
}
