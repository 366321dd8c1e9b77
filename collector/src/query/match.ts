import type { Block } from '../block/block.ts';
import type { Instant } from '../otlp/time.ts';
import { extractedColumn } from './extract.ts';
import { matchColumn } from './field-column.ts';
import { anyPasses, matchField } from './match-field.ts';
import { matchRegex } from './match-regex.ts';
import { matchText } from './match-text.ts';
import type { Query } from './syntax.ts';

/** Bounds on event time, and on position in the stream. */
export interface Range {
  since?: Instant | undefined;
  until?: Instant | undefined;
  afterPosition?: number;
  lastPosition?: number;
}

/** Which records are asked for. */
export interface Filter {
  query: Query;
  range: Range;
}

/** The one matcher, for stored blocks and for the tail alike. It gives 1 or 0 for each record of the block. */
export function match(block: Block, { query, range }: Filter): Uint8Array {
  const matches = matchQuery(block, query);
  const { since, until, afterPosition = -1, lastPosition = Infinity } = range;
  if ((since || until) && matches.includes(1)) {
    const { ms, ns } = block.times();
    const isBefore = (row: number, time: Instant): boolean => (ms[row] - time.ms || ns[row] - time.ns) < 0;
    for (let row = 0; row < matches.length; row++) {
      if ((since && isBefore(row, since)) || (until && !isBefore(row, until))) matches[row] = 0;
    }
  }
  if (afterPosition >= 0 || lastPosition < Infinity) {
    block.ids().positions.forEach((position, row) => {
      if (position <= afterPosition || position > lastPosition) matches[row] = 0;
    });
  }
  return matches;
}

export function matchingRows(block: Block, filter: Filter): number[] {
  const matches = match(block, filter);
  let count = 0;
  for (let row = 0; row < matches.length; row++) count += matches[row];
  const rows = new Array<number>(count);
  for (let row = 0, at = 0; at < count; row++) if (matches[row]) rows[at++] = row;
  return rows;
}

function matchQuery(block: Block, query: Query): Uint8Array {
  switch (query.kind) {
    case 'and':
    case 'or': {
      // A record is open to change for as long as it has the value that it started with.
      const open = query.kind === 'and' ? 1 : 0;
      const matches = new Uint8Array(block.count).fill(open);
      for (const part of query.parts) {
        if (!matches.includes(open)) break;
        const ofPart = matchQuery(block, part);
        for (let row = 0; row < matches.length; row++) if (matches[row] === open) matches[row] = ofPart[row];
      }
      return matches;
    }
    case 'not':
      return matchQuery(block, query.part).map((matched) => matched ^ 1);
    case 'text':
      return matchText(block, query.pattern);
    case 'field':
      return matchField(block, query.name, query.test);
    case 'regex':
      return matchRegex(block, query.name, query.source);
    case 'extracted':
      return matchColumn(extractedColumn(block, query.extract, query.name), (value) =>
        query.test.kind === 'exists' ? value !== null : anyPasses(value, query.test),
      );
    case 'level':
      return block.ranks().map((rank) => Number(query.ranks[rank]));
  }
}
