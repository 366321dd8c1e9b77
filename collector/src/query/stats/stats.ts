/** The one question behind tables, charts and boards: measures of the matches, by groups and in steps of time. */

import type { JsonValue } from '@lanner/protocol/api-types';
import { MAX_STATS_BYTES, MAX_STATS_PASSES, MAX_STATS_POINTS, ONE_PASS_STATS_BYTES } from '../../limits.ts';
import { spanOfMatches } from '../find-page.ts';
import type { Filter, Range } from '../match.ts';
import type { Reading } from '../scan.ts';
import type { Extract } from '../syntax.ts';
import { axisFor, axisWithStep, type TimeAxis, type TimeSpan } from '../time-axis.ts';
import { collect } from './collect.ts';
import { type Asked, type Cell, type Figure, planFor } from './measures.ts';
import {
  emptyTable,
  mergeTables,
  type Table,
  type TableGoal,
  TooManyGroupsError,
  unlessTooMany,
} from './table.ts';

export interface Question {
  filter: Filter;
  measures: Asked[];
  by: string[];
  extract?: Extract | undefined;
  step?: { ms: number } | { maxBuckets: number } | undefined;
  order?: 'asc' | 'desc';
  limit: number;
  /** Groups that do not fit in memory together are gone through in up to this many scans. */
  maxPasses?: number;
}

export interface Row {
  /** The JSON of its values of `by`, joined by commas. */
  key: string;
  records: number;
  /** These two are by measure. */
  values: JsonValue[];
  points?: JsonValue[][];
}

export interface Stats {
  rows: Row[];
  otherRows: number;
  /** Those of all rows, listed or not, in which the first measure has no figure. */
  emptyRows: number;
  /** Of all matches, also those in other rows. */
  total: number;
  axis: TimeAxis | undefined;
  /** By measure, the largest relative error of its figures. */
  errors: number[];
}

type Ranked = Omit<Stats, 'rows' | 'axis' | 'errors'> & {
  rows: { key: string; cell: Cell; figure: JsonValue }[];
};

export async function stats(reading: Reading, question: Question): Promise<Stats> {
  const { filter, measures, by, extract, step, maxPasses = MAX_STATS_PASSES } = question;
  const { range } = filter;
  const needsSpan = (step || measures.some(({ name }) => name === 'rate')) && !(range.since && range.until);
  const span = needsSpan ? await spanOfMatches(reading, filter) : undefined;
  const axis =
    step && ('ms' in step ? axisWithStep(range, span, step.ms) : axisFor(range, span, step.maxBuckets));
  const [fromMs, toMs] = periodOf(range, span);
  const { aggregates, figures } = planFor(measures);
  const goal: TableGoal = { kind: 'stats', by, aggregates, extract, maxBytes: MAX_STATS_BYTES };
  const rank = (ranked: Ranked, table: Table): Ranked =>
    withBest(ranked, table, (toMs - fromMs) / 1000, figures[0], question);
  const none: Ranked = { rows: [], otherRows: 0, emptyRows: 0, total: 0 };

  // One scan serves both the ranking and the steps, unless there are too many groups to keep the steps of all.
  const maxBytes = by.length > 0 ? ONE_PASS_STATS_BYTES : MAX_STATS_BYTES;
  let stepped =
    axis && (await collect(reading, filter, { ...goal, axis, maxBytes }).catch(unlessTooMany(by.length > 0)));
  let ranked = stepped && rank(none, mergeTables(emptyTable(goal), stepped, goal, true));
  for (let shards = 1; !ranked; shards *= 4) {
    ranked = none;
    for (let shard = 0; ranked && shard < shards; shard++) {
      const only = shards > 1 ? { shard, shards } : undefined;
      const mayRetry = by.length > 0 && shards * 4 <= maxPasses;
      const table = await collect(reading, filter, { ...goal, only }).catch(unlessTooMany(mayRetry));
      ranked = table && rank(ranked, table);
    }
  }
  if (axis && ranked.rows.length * axis.buckets * figures.length > MAX_STATS_POINTS)
    throw new TooManyGroupsError('The answer has too many points. Ask for fewer rows, or a longer step.');
  if (axis)
    stepped ??= await collect(reading, filter, {
      ...goal,
      axis,
      only: new Set(ranked.rows.map(({ key }) => key)),
    });

  const errors = figures.map(() => 0);
  const read = (figure: Figure, place: number, cell: Cell): JsonValue => {
    errors[place] = Math.max(errors[place], figure.errorIn(cell));
    return figure.read(cell);
  };
  // Without groups, no match is an answer too: the count is 0.
  const listed =
    by.length === 0 && ranked.total === 0 ? [{ key: '', cell: cellOf(undefined, 0, 1) }] : ranked.rows;
  const rows = listed.map(({ key, cell }): Row => {
    const row = {
      key,
      records: cell.records,
      values: figures.map((figure, place) => read(figure, place, cell)),
    };
    if (!axis) return row;
    const cells = Array.from({ length: axis.buckets }, (_, bucket) => {
      const startMs = axis.startMs + bucket * axis.stepMs;
      // A bucket that the range cuts short has had less time for its records.
      const endMs = Math.min(startMs + axis.stepMs, range.since || range.until ? toMs : Infinity);
      const seconds = Math.max(1, endMs - Math.max(startMs, range.since?.ms ?? 0)) / 1000;
      return cellOf(stepped, stepped?.groups.get(key)?.[bucket], seconds);
    });
    return { ...row, points: figures.map((figure, place) => cells.map((each) => read(figure, place, each))) };
  });
  return { ...ranked, rows, axis, errors };
}

/** What a rate is measured over. An open end reaches as an axis does, and over at least a second. */
function periodOf({ since, until }: Range, span: TimeSpan | undefined): [fromMs: number, toMs: number] {
  const fromMs = since?.ms ?? span?.firstMs ?? 0;
  if (until) return [fromMs, Math.max(until.ms, fromMs + 1)];
  return [fromMs, Math.max(span?.lastMs ?? 0, since ? Date.now() : 0, fromMs + 1000)];
}

function cellOf(table: Table | undefined, cell: number | undefined, seconds: number): Cell {
  if (!table || cell === undefined) return { records: 0, states: [], seconds };
  return { records: table.records[cell], states: table.states.map((states) => states[cell]), seconds };
}

/** Adds a table's groups to the ranking. In either order, numbers come before text, and no figure comes last. */
function withBest(
  before: Ranked,
  table: Table,
  seconds: number,
  first: Figure,
  { order, limit }: Question,
): Ranked {
  const all = [...before.rows];
  let { total, emptyRows } = before;
  for (const [key, [number]] of table.groups) {
    const cell = cellOf(table, number, seconds);
    const figure = first.read(cell);
    all.push({ key, cell, figure });
    if (figure === null) emptyRows++;
    total += cell.records;
  }
  const sign = order === 'asc' ? 1 : -1;
  const classOf = (figure: JsonValue): number =>
    typeof figure === 'number' ? 0 : 1 + Number(figure === null);
  const compare = (a: JsonValue, b: JsonValue): number =>
    typeof a === 'number' && typeof b === 'number'
      ? sign * (a - b)
      : classOf(a) - classOf(b) || sign * JSON.stringify(a).localeCompare(JSON.stringify(b), 'en');
  const rows = all.sort((a, b) => compare(a.figure, b.figure) || (a.key < b.key ? -1 : 1)).slice(0, limit);
  return { rows, otherRows: before.otherRows + all.length - rows.length, emptyRows, total };
}
