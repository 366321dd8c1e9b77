/** Conditions on `lanner.blocks`. They are made of numbers and hashes alone: nothing that a user typed reaches Postgres. */

import { DEFAULT_RANK, LEVELS } from '@lanner/protocol/otlp';
import { probeFor } from '../block/bloom.ts';
import { INDEX_VERSION } from '../block/contents.ts';
import { MAX_BLOOM_PROBES } from '../limits.ts';
import type { Filter, Range } from './match.ts';
import { wordsOf } from './pattern.ts';
import { possibleLevels } from './prune.ts';
import type { Numeric, Pattern, Query } from './syntax.ts';
import { seenPattern } from './text-test.ts';

/** Such a block's filter lacks words, and can rule nothing out. */
const HAS_OLD_INDEX = `index_version < ${INDEX_VERSION}`;

/** The opposite of `hasFinalCounts`. */
export const HAS_DOUBTFUL_COUNTS = `(${HAS_OLD_INDEX} and level_counts[${DEFAULT_RANK + 1}] > 0)`;

/** Holds for every block with a match. */
export function candidateCondition({ query, range }: Filter): string {
  const levels = possibleLevels(query, undefined).flatMap((isPossible, rank) => (isPossible ? [rank] : []));
  const conditions = [
    range.since && `last_ms >= ${range.since.ms}`,
    range.until && `first_ms <= ${range.until.ms}`,
    range.afterPosition !== undefined && `last_position > ${range.afterPosition}`,
    range.lastPosition !== undefined && `first_position <= ${range.lastPosition}`,
    levels.length < LEVELS.length &&
      anyOf([...levels.map((rank) => `level_counts[${rank + 1}] > 0`), HAS_DOUBTFUL_COUNTS]),
    anyOf([HAS_OLD_INDEX, bloomCondition(query, { probesLeft: MAX_BLOOM_PROBES })]),
  ];
  return allOf(conditions.filter((condition) => typeof condition === 'string'));
}

/** Holds for the blocks that no bound of the range cuts through, as `boundsWithin` has it. */
export function insideCondition({ since, until, afterPosition, lastPosition }: Range): string {
  const conditions = [
    since && `first_ms >= ${since.ms + Math.sign(since.ns)}`,
    until && `last_ms < ${until.ms}`,
    afterPosition !== undefined && `first_position > ${afterPosition}`,
    lastPosition !== undefined && `last_position <= ${lastPosition}`,
  ];
  return allOf(conditions.filter((condition) => typeof condition === 'string'));
}

function bloomCondition(query: Query, budget: { probesLeft: number }): string {
  const hasAll = (words: string[]): string => {
    // The longest words are the likeliest to be missing.
    const probed = [...new Set(words)].sort((a, b) => b.length - a.length).slice(0, budget.probesLeft);
    budget.probesLeft -= probed.length;
    return allOf(probed.map(probeFor).map(({ hash, mask }) => `lanner.bloom_has(bloom, ${hash}, '${mask}')`));
  };
  const mayFit = (pattern: Pattern): string =>
    anyOf([...new Set([pattern, seenPattern(pattern)])].map((form) => hasAll(wordsOf(form))));
  if (query.kind === 'and') return allOf(query.parts.map((part) => bloomCondition(part, budget)));
  if (query.kind === 'or') return anyOf(query.parts.map((part) => bloomCondition(part, budget)));
  if (query.kind === 'text') return mayFit(query.pattern);
  if (query.kind !== 'field' || query.test.kind !== 'equals') return 'true';
  const { pattern, number } = query.test;
  if (number === undefined) return mayFit(pattern);
  return anyOf([...new Set([pattern[0], ...spellingsOf(number)])].map((text) => hasAll(wordsOf([text]))));
}

/** How a stored integer, or a stored double, of this value is written. Beyond 2^53 the two differ. */
function spellingsOf(number: Numeric): string[] {
  const isWhole = typeof number === 'bigint' || Number.isInteger(number);
  return [String(Number(number)), ...(isWhole ? [String(BigInt(number))] : [])];
}

function allOf(conditions: string[]): string {
  const needed = conditions.filter((condition) => condition !== 'true');
  return needed.length > 0 ? `(${needed.join(' and ')})` : 'true';
}

function anyOf(conditions: string[]): string {
  if (conditions.includes('true')) return 'true';
  return conditions.length > 0 ? `(${conditions.join(' or ')})` : 'false';
}
