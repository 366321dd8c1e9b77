/** Fields that a template such as `took <ms> ms` finds in a record's text. */

import type { Block } from '../block/block.ts';
import { type FieldColumn, fieldColumn, listedColumn, messageIn, oncePerCode } from './field-column.ts';
import type { Extract, Query } from './syntax.ts';

/** Each name takes the text up to the next literal. One at either end of the template takes the rest of that line. */
function valuesIn(text: string, { literals }: Extract): string[] {
  let at = literals[0] ? text.indexOf(literals[0]) : 0;
  if (at < 0) return [];
  at += literals[0].length;
  const values: string[] = [];
  for (const literal of literals.slice(1)) {
    const end = literal ? text.indexOf(literal, at) : `${text}\n`.indexOf('\n', at);
    if (end < 0) return [];
    if (values.length === 0 && !literals[0] && end > 0) at = text.lastIndexOf('\n', end - 1) + 1;
    values.push(text.slice(at, end).trim());
    at = end + literal.length;
  }
  return values;
}

/** A record that does not fit the template keeps any field of that name that it has. */
export function extractedColumn(block: Block, extract: Extract, name: string): FieldColumn {
  const place = extract.names.indexOf(name);
  const [texts, own] = [fieldColumn(block, extract.from), fieldColumn(block, name)];
  const foundAt = oncePerCode(texts, (value) => valuesIn(messageIn(value), extract));
  const ownAt = oncePerCode(own, (value) => value);
  return listedColumn(Array.from(texts.codes, (code, row) => foundAt(code)[place] ?? ownAt(own.codes[row])));
}

export const isExtracted = (extract: Extract | undefined, name: string): extract is Extract =>
  name !== '_' && extract?.names.includes(name) === true;

/** Lets a query's conditions reach the template's fields. */
export function withExtracted(query: Query, extract: Extract | undefined): Query {
  if ('parts' in query) return { ...query, parts: query.parts.map((part) => withExtracted(part, extract)) };
  if (query.kind === 'not') return { ...query, part: withExtracted(query.part, extract) };
  return query.kind === 'field' && isExtracted(extract, query.name)
    ? { ...query, kind: 'extracted', extract }
    : query;
}
