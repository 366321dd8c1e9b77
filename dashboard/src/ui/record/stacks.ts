/** Finds the stack traces among a record's attributes, and tells their lines apart. */

import type { JsonValue } from '@lanner/protocol/api-types';
import { isStackTrace } from '../query/fields.ts';
import { type Entry, entriesOf } from '../tree/tree.ts';

export interface Stack {
  path: string;
  text: string;
  /** Whether it belongs to the `cause` of an error, or to one of the `errors` that an aggregate holds. */
  isCause: boolean;
}

export type LineKind = 'heading' | 'cause' | 'frame' | 'frame library' | 'source' | 'source library';

/** A frame of V8, Java, .NET, Python, Go, or of Firefox and Safari. */
const FRAME = /^\s+(?:at |File "|\S+\.go:\d|\.\.\. \d+ )|^[^\s@]*@\S+:\d+/;
const LIBRARY =
  /node_modules|node:|(?:site|dist)-packages|\/lib\/python\d|\/pkg\/mod\/|\/src\/runtime\/|\(<anonymous>\)|^\s+\.\.\. \d|\bat (?:java|javax|jakarta|jdk|sun|scala|kotlin|org\.(?:springframework|apache|junit)|System|Microsoft)\./;
const CAUSE =
  /^\s*(?:Caused by:|Suppressed:|\[cause\]:|---> |The above exception was|During handling of the)/;

/** Up to `most` stacks, causes last, and the entries without them. */
export function separateStacks(entries: Entry[], most: number): { stacks: Stack[]; rest: Entry[] } {
  const stacks: Stack[] = [];
  const sift = (list: Entry[], prefix: string): Entry[] =>
    list.flatMap(([key, value]): Entry[] => {
      const path = prefix + key;
      const isStack = typeof value === 'string' && stacks.length < most && isStackTrace([path, value]);
      if (!isStack) return [[key, within(value, path)]];
      stacks.push({ path, text: value, isCause: /\.(?:cause|errors\.\d+)\.[^.]+$/.test(path) });
      return [];
    });
  const within = (value: JsonValue, path: string): JsonValue => {
    if (typeof value !== 'object' || value === null) return value;
    const kept = sift(entriesOf(value), `${path}.`);
    return Array.isArray(value) ? kept.map(([, item]) => item) : Object.fromEntries(kept);
  };
  const rest = sift(entries, '');
  return { stacks: stacks.toSorted((a, b) => Number(a.isCause) - Number(b.isCause)), rest };
}

export function kindsOf(lines: string[]): LineKind[] {
  let frame: LineKind | undefined;
  return lines.map((line) => {
    if (FRAME.test(line) && !CAUSE.test(line)) {
      frame = LIBRARY.test(line) ? 'frame library' : 'frame';
      return frame;
    }
    // Python quotes the source under each frame.
    if (frame && /^\s/.test(line) && !CAUSE.test(line))
      return frame === 'frame' ? 'source' : 'source library';
    frame = undefined;
    return CAUSE.test(line) ? 'cause' : 'heading';
  });
}
