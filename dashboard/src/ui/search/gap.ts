import { clausesOf, conditionsOf, fieldIn, isOperator, unquoted } from '@lanner/protocol/query';

/** The part of a query that a suggestion would replace. */
export interface Gap {
  start: number;
  end: number;
  /** What of it stands before the caret, without quotes. */
  typed: string;
  /** The field whose value belongs here. Without one, a name does. */
  field: string | undefined;
}

/** Undefined where nothing can be suggested: in a phrase, a comparison, a range or a wildcard. */
export function gapAt(q: string, caret: number, field?: string): Gap | undefined {
  const clause = clausesOf(q).find(({ text, start }) => start < caret && caret <= start + text.length);
  if (!clause) return { start: caret, end: caret, typed: '', field };
  if (isOperator(clause.text)) return undefined;
  const end = clause.start + clause.text.length;
  const term = clause.text.replace(/^-(?![\d-])/, '');
  const named = field === undefined ? fieldIn(term) : undefined;
  const value = named?.value ?? term;
  const start = end - value.length;
  if (caret < start) return undefined;

  const owner = named?.name ?? field;
  if (value.startsWith('(')) {
    const inside = value.slice(1).replace(/\)$/, '');
    const offset = start + 1;
    if (caret < offset || caret > offset + inside.length) return undefined;
    const gap = gapAt(inside, caret - offset, owner);
    return gap && { ...gap, start: gap.start + offset, end: gap.end + offset };
  }
  if (value.startsWith('"') ? owner === undefined : /^[<>[{]|\*/.test(value)) return undefined;
  return { start, end, typed: unquoted(q.slice(start, caret)), field: owner };
}

/** The finished conditions before a gap, which narrow what is worth suggesting. */
export function scopeOf(q: string, { start }: Gap): string {
  const clauses = clausesOf(q);
  if (clauses.some(({ text }) => text === 'OR')) return '';
  const last = clauses.findLast((clause) => clause.start + clause.text.length < start);
  return last ? conditionsOf(q.slice(0, last.start + last.text.length)).join(' ') : '';
}
