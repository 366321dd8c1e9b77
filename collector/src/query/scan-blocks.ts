/** A worker's share of a query: matches some blocks, and boils the matches down to what the query is after. */

import { MalformedError } from '@lanner/protocol/protobuf';
import { Block, type BlockParts } from '../block/block.ts';
import type { Source } from '../block/codec.ts';
import type { Contents } from '../block/contents.ts';
import { COLUMN } from '../block/directory.ts';
import { scramble } from '../bytes/hash.ts';
import { reclaimAfter } from '../bytes/reclaim.ts';
import { takeInflatedBytes } from '../bytes/zstd.ts';
import type { Reducer, SignalDescription } from '../store/signal-description.ts';
import { type FirstGoal, firstOf, type Hit } from './first-of.ts';
import { type Filter, matchingRows, type Range } from './match.ts';
import { columnsOf, fieldSources, sourcesOf } from './sources.ts';
import type { Table, TableGoal } from './stats/table.ts';
import { TableFiller } from './stats/table-filler.ts';
import { fieldColumns, tallyFields } from './summaries/field-tally.ts';
import { type Tally, tallyCells, tallyTemplates } from './summaries/tallies.ts';
import type { Query } from './syntax.ts';
import type { TimeAxis } from './time-axis.ts';

export type SampledGoal = { kind: 'fields' } | { kind: 'templates'; axis: TimeAxis };

export type Goal =
  | FirstGoal
  | TableGoal
  | (SampledGoal & { share: number })
  | { kind: 'count' }
  | { kind: 'histogram'; axis: TimeAxis }
  | ({ kind: 'reduce'; input: unknown } & Omit<Reducer, 'reduce'>);

export interface ScanInput {
  query: Query;
  goal: Goal;
  blocks: { parts: BlockParts; range: Range }[];
}

/** One block's result. Which part is filled depends on the goal. */
export interface Found {
  /** The matches, or for a sample those of them that were looked at. */
  total: number;
  hits: Hit[];
  tally: Tally;
  /** For all blocks of the task together, so only one of them has it. */
  table?: Table;
  reduced?: unknown;
}

export function scanBlocks(
  { query, goal, blocks }: ScanInput,
  description: SignalDescription,
): (Found | { damage: string })[] {
  const filler = goal.kind === 'stats' ? new TableFiller(goal) : undefined;
  const results = blocks.map(({ parts, range }): Found | { damage: string } => {
    // Between blocks no column is alive, and memory that is used again costs no page faults.
    reclaimAfter(takeInflatedBytes());
    try {
      const block = new Block(parts, description);
      const rows = matchingRows(block, { query, range });
      if (rows.length > 0) filler?.add(block, rows);
      return {
        total: rows.length,
        hits: [],
        tally: new Map(),
        ...(rows.length > 0 && reach(goal, block, rows, description.reducers)),
      };
    } catch (error) {
      if (error instanceof MalformedError) return { damage: error.message };
      throw error;
    }
  });
  const sound = results.find((result) => 'total' in result);
  if (sound && filler) sound.table = filler.finish();
  return results;
}

function reach(goal: Goal, block: Block, rows: number[], reducers: Reducer[]): Partial<Found> {
  switch (goal.kind) {
    case 'reduce':
      // `reduceMatches` has checked the input's type.
      return {
        reduced: reducers.find(({ name }) => name === goal.name)?.reduce(block, rows, goal.input as never),
      };
    case 'first':
      return { hits: firstOf(block, rows, goal) };
    case 'count':
    case 'stats':
      return {};
    case 'histogram':
      return { tally: tallyCells(block, rows, goal.axis) };
    case 'fields':
    case 'templates': {
      const sample = thinned(rows, goal.share);
      const tally =
        goal.kind === 'fields' ? tallyFields(block, sample) : tallyTemplates(block, sample, goal.axis);
      return { total: sample.length, tally };
    }
  }
}

/** The columns that `scanBlocks` may read from a block, so that no others need be fetched. */
export function columnsToScan(directory: Contents, { query, range }: Filter, goal: Goal): number[] {
  const ofSources = (sources: Source[]): number[] =>
    sources.flatMap((source) => columnsOf(source, directory));
  const ofField = (name: string): number[] => ofSources(fieldSources(directory, name).flat());
  const columns = ofSources(sourcesOf(query, directory));
  if (range.since || range.until) columns.push(COLUMN.time);
  if ('afterPosition' in range || 'lastPosition' in range) columns.push(COLUMN.id);
  if (goal.kind === 'first') columns.push(COLUMN.time, COLUMN.id);
  if (goal.kind === 'histogram') columns.push(COLUMN.time, ...ofField('level'));
  if (goal.kind === 'stats') {
    columns.push(
      ...[...goal.by, goal.extract?.from ?? []].flat().flatMap(ofField),
      ...(goal.axis ? [COLUMN.time] : []),
    );
    for (const each of goal.aggregates) {
      columns.push(...('query' in each ? ofSources(sourcesOf(each.query, directory)) : ofField(each.field)));
      if (each.kind === 'last') columns.push(COLUMN.time, COLUMN.id);
    }
  }
  if (goal.kind === 'templates') columns.push(COLUMN.time, ...ofField('level'), ...ofField('body'));
  if (goal.kind === 'fields') columns.push(...fieldColumns(directory));
  if (goal.kind === 'reduce') columns.push(...goal.columns, ...goal.fields.flatMap(ofField));
  return [...new Set(columns)].sort((a, b) => a - b);
}

/** About this share of the rows, and at least one. Chosen by hash, as every nth could fall in step with the data. */
function thinned(rows: number[], share: number): number[] {
  const kept = rows.filter((row) => scramble(row + rows.length * 8191) < share * 2 ** 32);
  return kept.length > 0 ? kept : [rows[rows.length >> 1]];
}
