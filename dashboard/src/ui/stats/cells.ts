/** How a figure and its group read, and where their records are. */

import type { JsonValue, StatsRow } from '@lanner/protocol/api-types';
import { conditionsOf, nameInQuery, quoted, termFor, wantedIn, withTerm } from '@lanner/protocol/query';
import { formatFigure, parseExtraction, parseMeasure, unitOf } from '@lanner/protocol/stats';
import { FILTER_CHARACTERS } from '../../limits.ts';
import { hrefTo } from '../query/address.ts';
import type { TimeRange } from '../query/search.ts';
import { oneLine, textOf } from '../text/readable.ts';
import type { Question } from './question.ts';

export const LABEL_CHARACTERS = 120;

const TEXT_FIELDS = { logs: 'body', traces: 'name' };

export function formatCell({ signal }: Question, measure: string, value: JsonValue | undefined): string {
  if (value === null || value === undefined) return '–';
  return typeof value === 'number'
    ? formatFigure(value, unitOf(measure, signal))
    : oneLine(textOf(value), LABEL_CHARACTERS);
}

export function valueLabel(name: string, value: JsonValue): string {
  return oneLine(value === null ? `(no ${name})` : textOf(value) || '""', LABEL_CHARACTERS);
}

export const groupLabel = ({ by }: Question, row: StatsRow): string =>
  by.map((name) => valueLabel(name, row.by[name])).join(' · ');

/** The page with the records of a group, of one of its measures, and of a part of the time range. */
export function hrefOfRecords(
  question: Question,
  row?: StatsRow,
  measureText = '',
  range?: TimeRange,
): string {
  const { signal, regex, since, until } = question;
  const measure = parseMeasure(measureText);
  const ofMeasure = measure && ('q' in measure ? measure.q : `${nameInQuery(measure.field)}:*`);
  const ofGroup = row ? question.by.map((name) => termFor(name, row.by[name])) : [];
  const terms = [...ofGroup.filter((term) => term.length <= FILTER_CHARACTERS), ofMeasure || []].flat();
  const q = terms.reduce((all, term) => withTerm(all, term, 'include'), question.q);
  return hrefTo(signal, { q: withoutExtracted(q, question, row), regex, since, until, ...range });
}

/** A list knows no template. So conditions on its fields give way to the template itself, with the group's values in it. */
function withoutExtracted(q: string, { extract, signal }: Question, row: StatsRow | undefined): string {
  const extraction = parseExtraction(extract);
  if (!extraction) return q;
  const { literals, names } = extraction;
  const isAbout = (condition: string): boolean =>
    wantedIn(condition.replace(/^(?:-|NOT )/, '')).some(({ name }) => name && names.includes(name));
  const [about, kept] = [true, false].map((side) => conditionsOf(q).filter((each) => isAbout(each) === side));
  if (about.length === 0) return q;
  const values = names.map((name) => row?.by[name]);
  const pieces = literals.map(
    (literal, place) => literal + (typeof values[place] === 'string' ? values[place] : '\0'),
  );
  const pattern = `\0${pieces.join('')}`.split(/\0+/).map((part) => part && quoted(part));
  return [...kept, `${values.includes(null) ? '-' : ''}${TEXT_FIELDS[signal]}:${pattern.join('*')}`].join(
    ' ',
  );
}
