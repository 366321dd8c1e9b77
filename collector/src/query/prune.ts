/** What can be known of a query from a block's row alone. */

import { DEFAULT_RANK, LEVELS } from '@lanner/protocol/otlp';
import { INDEX_VERSION } from '../block/contents.ts';
import type { BlockSummary } from '../block/encode.ts';
import type { Range } from './match.ts';
import { passes } from './match-field.ts';
import type { Query } from './syntax.ts';

/** Whether records of this level and service match; undefined when it depends on more than that. */
function decide(query: Query, rank: number, service: string | undefined): boolean | undefined {
  switch (query.kind) {
    case 'and':
    case 'or': {
      const verdicts = query.parts.map((part) => decide(part, rank, service));
      const decisive = query.kind === 'or';
      if (verdicts.includes(decisive)) return decisive;
      return verdicts.includes(undefined) ? undefined : !decisive;
    }
    case 'not': {
      const verdict = decide(query.part, rank, service);
      return verdict === undefined ? undefined : !verdict;
    }
    case 'level':
      return query.ranks[rank];
    case 'field':
      return query.name === 'service' && service !== undefined ? passes(service, query.test) : undefined;
    case 'text':
    case 'regex':
    case 'extracted':
      return undefined;
  }
}

/** For each level, whether a record of this service can match. */
export function possibleLevels(query: Query, service: string | undefined): boolean[] {
  return LEVELS.map((_, rank) => decide(query, rank, service) !== false);
}

/** Whether `countsFromSummary` has the answer for any block at all. */
export function needsNoColumns(query: Query): boolean {
  if ('parts' in query) return query.parts.every(needsNoColumns);
  if (query.kind === 'not') return needsNoColumns(query.part);
  return query.kind === 'level' || (query.kind === 'field' && query.name === 'service');
}

export function dependsOnLevel(query: Query): boolean {
  if ('parts' in query) return query.parts.some(dependsOnLevel);
  return query.kind === 'not' ? dependsOnLevel(query.part) : query.kind === 'level';
}

/** An old index counts a record whose level is in its body under the default level. */
export function hasFinalCounts({ indexVersion, levelCounts }: BlockSummary): boolean {
  return indexVersion >= INDEX_VERSION || levelCounts[DEFAULT_RANK] === 0;
}

/** The block's matches by level, leaving its times aside; undefined when only its columns can tell. */
export function countsFromSummary(
  query: Query,
  { levelCounts, service }: Pick<BlockSummary, 'service' | 'levelCounts'>,
): number[] | undefined {
  const verdicts = levelCounts.map((count, rank) => count > 0 && decide(query, rank, service));
  return verdicts.includes(undefined)
    ? undefined
    : levelCounts.map((count, rank) => (verdicts[rank] ? count : 0));
}

/** The bounds that cut through the block. Those that all of its records meet need no checking. */
export function boundsWithin(
  { since, until, afterPosition, lastPosition }: Range,
  block: BlockSummary,
): Range {
  return {
    ...(since && block.firstMs < since.ms + Math.sign(since.ns) && { since }),
    ...(until && block.lastMs >= until.ms && { until }),
    ...(afterPosition !== undefined && block.firstPosition <= afterPosition && { afterPosition }),
    ...(lastPosition !== undefined && block.lastPosition > lastPosition && { lastPosition }),
  };
}
