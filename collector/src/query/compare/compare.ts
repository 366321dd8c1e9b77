/** What sets some records apart from others: their field values, their messages and their numbers. */

import type { ComparisonResponse, Sampling } from '@lanner/protocol/api-types';
import { LEVELS } from '@lanner/protocol/otlp';
import { MAX_DIFFERENCES } from '../../limits.ts';
import type { Filter } from '../match.ts';
import type { Reading } from '../scan.ts';
import { withBigInts } from '../stats/measures.ts';
import { takeCensus } from '../summaries/census.ts';
import { count } from '../summaries/count.ts';
import { MIN_VARIANTS } from '../summaries/merge-templates.ts';
import { type Cell, cellsOf, findPatterns } from '../summaries/patterns.ts';
import { tallySample } from '../summaries/sample.ts';
import { addTo } from '../summaries/tallies.ts';
import { HOLE, queryFor } from '../summaries/templates.ts';
import type { Query } from '../syntax.ts';
import { fieldDifferences, type SeenFields } from './field-differences.ts';
import { mostTelling, scoreOf, shareOf } from './score.ts';

interface Side extends Sampling {
  fields: SeenFields;
  /** Their counts are scaled up to the total. */
  cells: Cell[];
}

const ALL_TIME = { startMs: 0, stepMs: Number.MAX_SAFE_INTEGER, buckets: 1 };

export async function compare(
  reading: Reading,
  selection: Filter,
  baseline: Filter,
): Promise<ComparisonResponse> {
  const sides = [await sideOf(reading, selection), await sideOf(reading, baseline)];
  const [a, b] = sides;
  const sizes = { total: a.total, baselineTotal: b.total, sampled: a.sampled, baselineSampled: b.sampled };
  const chosenBy = namesThatDiffer(selection.query, baseline.query);
  const isEmpty = a.total === 0 || b.total === 0;
  return {
    ...sizes,
    ...fieldDifferences(
      sides.map(({ fields }) => fields),
      sides.map(({ sampled }) => sampled),
      (name) => isEmpty || chosenBy.has(name),
    ),
    patterns: a.total > 0 ? await patternDifferences(reading, sides) : [],
  };
}

async function sideOf(reading: Reading, filter: Filter): Promise<Side> {
  const census = await takeCensus(reading, filter);
  const { tally, total, sampled } = await tallySample(reading, filter, census, { kind: 'fields' });
  const fields: SeenFields = new Map();
  const add = (name: string, json: string, records: number): void => {
    const seen = { count: (records * sampled) / total, of: sampled };
    fields.set(name, (fields.get(name) ?? new Map()).set(json, seen));
  };
  for (const [key, records] of tally) {
    const [name, json] = String(key).split('\n');
    add(JSON.parse(name), json, records);
  }
  // A span's level only repeats its status.
  const hasStatus = reading.description.builtInFields.has('status');
  for (const name of hasStatus ? ['service'] : ['service', 'level'])
    for (const [json, records] of (await count(reading, filter, name)).groups) add(name, json, records);
  const templates = await tallySample(reading, filter, census, { kind: 'templates', axis: ALL_TIME });
  return { total, sampled, fields, cells: cellsOf(templates.tally) };
}

/** The fields of the conditions that only one of the queries has. That those differ is no news. */
function namesThatDiffer(...queries: Query[]): Set<string> {
  const termsIn = (query: Query): Query[] => (query.kind === 'and' ? query.parts.flatMap(termsIn) : [query]);
  const namesIn = (query: Query): string[] => {
    if ('parts' in query) return query.parts.flatMap(namesIn);
    if (query.kind === 'not') return namesIn(query.part);
    return query.kind === 'text' ? [] : [query.kind === 'level' ? 'level' : query.name];
  };
  const [a, b] = queries.map(
    (query) => new Map(termsIn(query).map((term) => [JSON.stringify(term, withBigInts), term])),
  );
  const own = [...a, ...b].filter(([json]) => !(a.has(json) && b.has(json)));
  return new Set(own.flatMap(([, term]) => namesIn(term)));
}

async function patternDifferences(reading: Reading, sides: Side[]): Promise<ComparisonResponse['patterns']> {
  const merged = await findPatterns(
    reading,
    sides.flatMap(({ cells }) => cells),
  );
  const variants = new Map<string, number>();
  for (const pattern of merged.values()) addTo(variants, pattern, 1);
  const found = new Map<string, { counts: number[]; rank: number }>();
  for (const [side, { cells, sampled, total }] of sides.entries()) {
    for (const { template, cell, count: records } of cells) {
      if (template === undefined) continue;
      const general = merged.get(template) ?? template;
      const pattern = (variants.get(general) ?? 0) >= MIN_VARIANTS ? general : template;
      const known = found.get(pattern) ?? { counts: [0, 0], rank: 0 };
      known.counts[side] += (records * sampled) / total;
      found.set(pattern, { ...known, rank: Math.max(known.rank, cell % LEVELS.length) });
    }
  }
  const scored = [...found].map(([pattern, { counts, rank }]) => {
    const [a, b] = sides.map(({ sampled }, side) => ({ count: counts[side], of: sampled }));
    // A message that is new is worth a look however rare it is, and the graver the sooner.
    const least = b.count === 0 ? (rank + 1 + shareOf(a)) * 1e-3 : -1;
    const shares = { share: shareOf(a), baselineShare: shareOf(b) };
    const score = Math.max(least, scoreOf(a, b));
    return { parts: pattern.split(HOLE), query: queryFor(pattern), level: LEVELS[rank], ...shares, score };
  });
  return mostTelling(scored, MAX_DIFFERENCES);
}
