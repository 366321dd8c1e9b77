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
import { fieldColumns, tallyFields } from './summaries/field-tally.ts';
import { type Measures, measureBlock, type SeriesGoal } from './summaries/measures.ts';
import { type Tally, tallyCells, tallyGroups, tallyTemplates } from './summaries/tallies.ts';
import type { Query } from './syntax.ts';
import type { TimeAxis } from './time-axis.ts';

export type SampledGoal = { kind: 'fields' } | { kind: 'templates'; axis: TimeAxis };

export type Goal =
  | FirstGoal
  | SeriesGoal
  | (SampledGoal & { share: number })
  | { kind: 'count'; by: string | undefined }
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
  measures?: Measures;
  reduced?: unknown;
}

export function scanBlocks(
  { query, goal, blocks }: ScanInput,
  description: SignalDescription,
): (Found | { damage: string })[] {
  return blocks.map(({ parts, range }) => {
    // Between blocks no column is alive, and memory that is used again costs no page faults.
    reclaimAfter(takeInflatedBytes());
    try {
      const block = new Block(parts, description);
      const rows = matchingRows(block, { query, range });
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
      return goal.by === undefined ? {} : { tally: tallyGroups(block, rows, goal.by) };
    case 'histogram':
      return { tally: tallyCells(block, rows, goal.axis) };
    case 'series':
      return { measures: measureBlock(block, rows, goal) };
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
  const ofField = (name: string | undefined): number[] =>
    name === undefined ? [] : ofSources(fieldSources(directory, name).flat());
  const columns = ofSources(sourcesOf(query, directory));
  if (range.since || range.until) columns.push(COLUMN.time);
  if ('afterPosition' in range || 'lastPosition' in range) columns.push(COLUMN.id);
  if (goal.kind === 'first') columns.push(COLUMN.time, COLUMN.id);
  if (goal.kind === 'count') columns.push(...ofField(goal.by));
  if (goal.kind === 'histogram') columns.push(COLUMN.time, ...ofField('level'));
  if (goal.kind === 'series') columns.push(COLUMN.time, ...ofField(goal.field), ...ofField(goal.by));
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
