/** A worker's share of a query: matches some blocks, and boils the matches down to what the query is after. */

import { MalformedError } from '../bytes/reader.ts';
import { LEVELS } from '../otlp/level.ts';
import { jsonOf, type Value } from '../otlp/value.ts';
import { Block, type BlockParts } from '../store/block/block.ts';
import { COLUMN, type Directory } from '../store/block/directory.ts';
import { eachValue, viewOf } from './column-view.ts';
import { type Filter, match, type Range } from './match.ts';
import { compare, type Order, type SortKey } from './order.ts';
import { columnsOf, fieldSources, sourcesOf } from './sources.ts';
import type { Query } from './syntax.ts';

export interface FirstGoal {
  kind: 'first';
  order: Order;
  limit: number;
  /** Only records between these two can be among the first. */
  after?: SortKey | undefined;
  before?: SortKey | undefined;
}

export type Goal =
  | FirstGoal
  | { kind: 'count'; by: string | undefined }
  | { kind: 'histogram'; startMs: number; stepMs: number };

export interface ScanInput {
  query: Query;
  goal: Goal;
  blocks: { parts: BlockParts; range: Range }[];
}

export interface Hit extends SortKey {
  row: number;
}

/** One block's result. A tally is by a group's JSON, or by `bucket * LEVELS.length + rank`. */
export interface Found {
  total: number;
  hits: Hit[];
  tally: Map<string | number, number>;
}

export function scanBlocks({ query, goal, blocks }: ScanInput): (Found | { damage: string })[] {
  return blocks.map(({ parts, range }) => {
    try {
      const block = new Block(parts);
      const rows = matchingRows(block, { query, range });
      const found: Found = { total: rows.length, hits: [], tally: new Map() };
      if (rows.length === 0) return found;
      if (goal.kind === 'first') found.hits = firstOf(block, rows, goal);
      if (goal.kind === 'histogram') tallyBuckets(block, rows, goal, found.tally);
      if (goal.kind === 'count' && goal.by !== undefined) tallyGroups(block, rows, goal.by, found.tally);
      return found;
    } catch (error) {
      if (error instanceof MalformedError) return { damage: error.message };
      throw error;
    }
  });
}

/** The columns that `scanBlocks` may read from a block, so that no others need be fetched. */
export function columnsToScan(directory: Directory, { query, range }: Filter, goal: Goal): number[] {
  const grouped =
    goal.kind === 'count' && goal.by !== undefined ? fieldSources(directory, goal.by).flat() : [];
  const columns = [...sourcesOf(query, directory), ...grouped].flatMap(columnsOf);
  if (goal.kind !== 'count' || range.since || range.until) columns.push(COLUMN.time);
  if (goal.kind === 'first' || 'afterPosition' in range || 'lastPosition' in range) columns.push(COLUMN.id);
  if (goal.kind === 'histogram') columns.push(COLUMN.head);
  return [...new Set(columns)].sort((a, b) => a - b);
}

export function matchingRows(block: Block, filter: Filter): number[] {
  const matches = match(block, filter);
  const rows: number[] = [];
  for (let row = matches.indexOf(1); row >= 0 && row < matches.length; row++)
    if (matches[row]) rows.push(row);
  return rows;
}

export function firstOf(block: Block, rows: number[], { order, limit, after, before }: FirstGoal): Hit[] {
  const { ms, ns } = block.times();
  const { positions, indexes } = block.ids();
  return rows
    .map((row) => ({ ms: ms[row], ns: ns[row], position: positions[row], index: indexes[row], row }))
    .filter(
      (hit) => (!after || compare(hit, after, order) > 0) && (!before || compare(hit, before, order) < 0),
    )
    .sort((a, b) => compare(a, b, order))
    .slice(0, limit);
}

export function addTo<Key>(tally: Map<Key, number>, key: Key, count: number): void {
  tally.set(key, (tally.get(key) ?? 0) + count);
}

function tallyBuckets(
  block: Block,
  rows: number[],
  goal: { startMs: number; stepMs: number },
  tally: Found['tally'],
): void {
  const { ms } = block.times();
  const { entries, codes } = block.heads();
  for (const row of rows) {
    addTo(
      tally,
      Math.floor((ms[row] - goal.startMs) / goal.stepMs) * LEVELS.length + entries[codes[row]].rank,
      1,
    );
  }
}

/** Each record is in one group. One that has several values at the path is grouped by the list of them. */
function tallyGroups(block: Block, rows: number[], name: string, tally: Found['tally']): void {
  const valuesOfRow = new Array<Value[] | undefined>(block.count);
  for (const tier of fieldSources(block.directory, name)) {
    const settled = valuesOfRow.slice();
    for (const source of tier) {
      const view = viewOf(block, source);
      const byEntry = new Array<Value[] | undefined>(view.entryCount);
      eachValue(view, (row, entry) => {
        if (settled[row]) return;
        byEntry[entry] ??= view.valuesOf(entry);
        if (byEntry[entry].length > 0)
          valuesOfRow[row] = valuesOfRow[row]?.concat(byEntry[entry]) ?? byEntry[entry];
      });
    }
  }
  // Records with the same entry share one array, so each distinct value is turned into JSON once.
  const counts = new Map<Value[] | undefined, number>();
  for (const row of rows) addTo(counts, valuesOfRow[row], 1);
  for (const [values = [null], count] of counts)
    addTo(tally, jsonOf(values.length === 1 ? values[0] : values), count);
}
