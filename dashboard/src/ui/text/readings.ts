/** The ways in which a query may read a text, by the rules of docs/reference/queries.md, each with a way back to the original. */

export interface Reading {
  text: string;
  /** Where a place in `text` lies in the original. */
  originOf(index: number): number;
}

const ESCAPE_DEPTH = 3;
const ESCAPE = /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|033|e(?=\[)|["\\/bfnrt])/g;

/** Terminal codes, and characters without width. */
const HIDDEN =
  // biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal code begins with one
  /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b(?:\][^\x07\x1b]*(?:\x07|\x1b\\)|[()][0-~]|[78=>])|[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]/g;

/** A letter with its accents, a Korean syllable in parts, or any other character beyond ASCII. */
const CHARACTER = /\P{M}[\p{M}\u1160-\u11ff]+|\P{ASCII}/gu;

/** Composes accents, and makes spaces plain. Expressions that ignore case do not know the Turkish İ. */
export function normalized(text: string): string {
  return text
    .normalize()
    .replace(/\p{Zs}/gu, ' ')
    .replaceAll('İ', 'i');
}

function unescaped(sequence: string): string {
  if (/^.[ux]/.test(sequence)) return String.fromCharCode(Number.parseInt(sequence.slice(2), 16));
  return /^.[0e]/.test(sequence) ? '\x1b' : JSON.parse(`"${sequence}"`);
}

function rewritten(reading: Reading, pattern: RegExp, replace: (found: string) => string): Reading {
  /** From `at` on, the old text is ahead of the new by `shift`. */
  const shifts: { at: number; shift: number }[] = [];
  let shift = 0;
  const text = reading.text.replace(pattern, (found: string, index: number) => {
    const replacement = replace(found);
    if (replacement.length === found.length) return replacement;
    shift += found.length - replacement.length;
    shifts.push({ at: index + found.length - shift, shift });
    return replacement;
  });
  const originOf = (index: number): number =>
    reading.originOf(index + (shifts.findLast(({ at }) => at <= index)?.shift ?? 0));
  return { text, originOf };
}

/** Without terminal codes, and then with each layer of escapes undone. */
export function readingsOf(original: string): Reading[] {
  const layers: Reading[] = [{ text: original, originOf: (index) => index }];
  for (let [layer] = layers; layers.length <= ESCAPE_DEPTH && layer.text.includes('\\'); layers.push(layer)) {
    const isPath = /\b[a-z]:\\/i.test(layer.text) && !layer.text.includes('"');
    if (isPath) break;
    layer = rewritten(layer, ESCAPE, unescaped);
  }
  return layers.map((layer) =>
    rewritten(
      rewritten(layer, HIDDEN, () => ''),
      CHARACTER,
      normalized,
    ),
  );
}
