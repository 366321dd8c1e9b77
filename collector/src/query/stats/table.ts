/** The partial result of a `stats` question. It is plain data, so threads can each fill one, and any two merge. */

import { MAX_GROUP_BYTES, MAX_GROUPS } from '../../limits.ts';
import type { Extract } from '../syntax.ts';
import type { TimeAxis } from '../time-axis.ts';
import { type Aggregate, kindOf, type State } from './aggregates.ts';
import { hashOf } from './distinct.ts';

export interface TableGoal {
  kind: 'stats';
  by: string[];
  aggregates: Aggregate[];
  extract?: Extract | undefined;
  /** Without one, all of time is one bucket. */
  axis?: TimeAxis | undefined;
  /** Only these groups, or only one share of all, chosen by hash. */
  only?: Set<string> | { shard: number; shards: number } | undefined;
  maxBytes: number;
}

export interface Table {
  /** By its key, a group's cell for each bucket that has one. A key is the JSON of its values, joined by commas. */
  groups: Map<string, number[]>;
  /** By cell. */
  records: number[];
  /** By aggregate, and then by cell. */
  states: (State | undefined)[][];
  keyBytes: number;
  stateBytes: number;
}

export class TooManyGroupsError extends Error {}

/** For `catch`: too many groups then give undefined, if that is allowed. */
export const unlessTooMany = (isAllowed: boolean) => (error: unknown) => {
  if (isAllowed && error instanceof TooManyGroupsError) return undefined;
  throw error;
};

/** A cell, and its place in each aggregate's list. */
const CELL_BYTES = 32;

export function emptyTable({ aggregates }: Pick<TableGoal, 'aggregates'>): Table {
  return { groups: new Map(), records: [], states: aggregates.map(() => []), keyBytes: 0, stateBytes: 0 };
}

/** Undefined for a group that the goal leaves out. */
export function groupIn(table: Table, { only }: TableGoal, key: string): number[] | undefined {
  const known = table.groups.get(key);
  if (known) return known;
  if (only && !(only instanceof Set ? only.has(key) : hashOf(key) % only.shards === only.shard))
    return undefined;
  const group: number[] = [];
  table.groups.set(key, group);
  table.keyBytes += key.length;
  return group;
}

export function cellIn(table: Table, group: number[], bucket: number): number {
  if (group[bucket] === undefined) {
    group[bucket] = table.records.push(0) - 1;
    for (const states of table.states) states.push(undefined);
  }
  return group[bucket];
}

export function addState(table: Table, goal: TableGoal, place: number, cell: number, state: State): void {
  const { merge, bytes } = kindOf(goal.aggregates[place]);
  const before = table.states[place][cell];
  table.stateBytes -= before === undefined ? 0 : bytes(before);
  const merged = merge(before, state);
  table.states[place][cell] = merged;
  table.stateBytes += bytes(merged);
}

/** With `isFlat`, all buckets of `other` become one. */
export function mergeTables(into: Table, other: Table, goal: TableGoal, isFlat = false): Table {
  for (const [key, cells] of other.groups) {
    const group = groupIn(into, goal, key);
    if (!group) continue;
    cells.forEach((from, bucket) => {
      const cell = cellIn(into, group, isFlat ? 0 : bucket);
      into.records[cell] += other.records[from];
      for (let place = 0; place < other.states.length; place++) {
        const state = other.states[place][from];
        if (state !== undefined) addState(into, goal, place, cell, state);
      }
    });
  }
  return into;
}

export function isTooLarge({ groups, records, keyBytes, stateBytes }: Table, goal: TableGoal): boolean {
  const cellBytes = records.length * CELL_BYTES + groups.size * (goal.axis?.buckets ?? 0) * 8;
  return groups.size > MAX_GROUPS || keyBytes > MAX_GROUP_BYTES || stateBytes + cellBytes > goal.maxBytes;
}
