/** Where the terms of a query stand in a text, by the rules of docs/reference/queries.md. */

import { unquoted, wantedIn } from '@lanner/protocol/query';
import { normalized, readingsOf } from './readings.ts';

export type Span = [start: number, end: number];

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Tibetan}`;
const IN_WORD = String.raw`(?![${UNSPACED}])[\p{L}\p{M}\p{N}]`;
/** Anywhere but between two characters of one word. */
const BOUNDARY = `(?!(?<=${IN_WORD})${IN_WORD})`;

/** More marks than this help nobody, and each is an element. */
const MAX_SPANS = 200;

interface Sought {
  name: string | undefined;
  /** One for each piece between wildcards. Joined by `.*` they could take exponential time. */
  pieces: RegExp[];
  /** The same for the readings of a text. */
  seenPieces: RegExp[];
}

function piecesOf(value: string, isWholeValue: boolean): RegExp[] {
  // Inside quotes a star is an ordinary character.
  const parts = /^\**"/.test(value)
    ? (value.match(/"(?:[^"\\]|\\.)*"|\*+/gs) ?? []).map((part) => (part[0] === '*' ? '' : unquoted(part)))
    : value.split(/\*+/);
  const [opening, closing] = isWholeValue ? ['^', '$'] : [BOUNDARY, BOUNDARY];
  return parts.flatMap((part, index) => {
    const literal = part.replace(/[$()*+./?[\\\]^{|}]/g, '\\$&');
    const source = (index === 0 ? opening : '') + literal + (index === parts.length - 1 ? closing : '');
    return part ? [new RegExp(source, 'giu')] : [];
  });
}

/** Every row asks about the same query. */
let last: { q: string; sought: Sought[] } = { q: '', sought: [] };

function soughtBy(q: string): Sought[] {
  if (last.q !== q) {
    const all = wantedIn(q).map(({ name, value }) => ({
      name,
      pieces: piecesOf(value, name !== undefined),
      seenPieces: piecesOf(normalized(value), name !== undefined),
    }));
    last = { q, sought: all.filter(({ pieces }) => pieces.length > 0) };
  }
  return last.sought;
}

function spansOf(text: string, pieces: RegExp[]): Span[] {
  const spans: Span[] = [];
  for (let at = 0; spans.length < MAX_SPANS; ) {
    const found: Span[] = [];
    for (const piece of pieces) {
      piece.lastIndex = at;
      const match = piece.exec(text);
      if (!match) return spans;
      at = piece.lastIndex;
      found.push([match.index, at]);
    }
    spans.push(...found);
  }
  return spans;
}

/** In order and without overlaps: the matches of free text, and of terms on the field that `text` is the value of. */
export function matchesIn(text: string, q: string, field?: string): Span[] {
  const sought = soughtBy(q).filter(({ name }) => name === undefined || name === field);
  const readings = sought.length > 0 ? readingsOf(text) : [];
  const spans = sought
    .flatMap(({ pieces, seenPieces }) => [
      ...spansOf(text, pieces),
      ...readings.flatMap(({ text: seen, originOf }) =>
        spansOf(seen, seenPieces).map(([start, end]): Span => [originOf(start), originOf(end)]),
      ),
    ])
    .sort(([a], [b]) => a - b);
  const joined: Span[] = [];
  for (const [start, end] of spans) {
    const before = joined.at(-1);
    if (before && start <= before[1]) before[1] = Math.max(before[1], end);
    else joined.push([start, end]);
  }
  return joined;
}
