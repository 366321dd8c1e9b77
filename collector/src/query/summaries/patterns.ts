import type { MessagePattern, PatternsResponse } from '@lanner/protocol/api-types';
import { LEVELS } from '@lanner/protocol/otlp';
import type { Filter } from '../match.ts';
import type { Reading } from '../scan.ts';
import { axisFor, timesOf } from '../time-axis.ts';
import { spanOf, takeCensus } from './census.ts';
import { noLevels } from './histogram.ts';
import { tallySample } from './sample.ts';
import { addTo, type Tally } from './tallies.ts';
import { HOLE, queryFor } from './templates.ts';

/** The records of one template in one bucket at one level. A body that is not text has no template. */
export interface Cell {
  cell: number;
  template: string | undefined;
  count: number;
}

/** The matching records grouped by message template, most common first. */
export async function patterns(
  reading: Reading,
  filter: Filter,
  { limit, maxBuckets }: { limit: number; maxBuckets: number },
): Promise<PatternsResponse> {
  const census = await takeCensus(reading, filter);
  const axis = axisFor(filter.range, spanOf(census), maxBuckets);
  const { tally, ...sampling } = await tallySample(reading, filter, census, { kind: 'templates', axis });

  const cells = cellsOf(tally);
  const patternOf = await findPatterns(reading, cells);

  const totals = new Map<string | undefined, number>();
  for (const { template, count } of cells) addTo(totals, patternOf.get(template), count);
  const ranked = [...totals].sort(
    ([a = '', countA], [b = '', countB]) => countB - countA || (a < b ? -1 : 1),
  );
  const shown = new Map(
    ranked.slice(0, limit).map(([pattern, count]) => [pattern, emptyPattern(pattern, count, axis.buckets)]),
  );
  for (const { cell, template, count } of cells) {
    const pattern = shown.get(patternOf.get(template));
    if (!pattern) continue;
    pattern.counts[Math.floor(cell / LEVELS.length)] += count;
    pattern.levels[LEVELS[cell % LEVELS.length]] += count;
  }
  for (const pattern of shown.values()) {
    pattern.counts = pattern.counts.map(Math.round);
    for (const level of LEVELS) pattern.levels[level] = Math.round(pattern.levels[level]);
  }
  return {
    ...sampling,
    stepMs: axis.stepMs,
    times: timesOf(axis),
    patterns: [...shown.values()],
    otherPatterns: ranked.length - shown.size,
  };
}

export function cellsOf(tally: Tally): Cell[] {
  return [...tally].map(([key, count]) => {
    const template = typeof key === 'string' ? key.slice(key.indexOf(' ') + 1) : undefined;
    return { cell: Number.parseInt(String(key), 10), template, count };
  });
}

/** The pattern that each template belongs to. */
export async function findPatterns(
  { pool }: Reading,
  cells: Cell[],
): Promise<Map<string | undefined, string>> {
  const found = new Map<string, { template: string; count: number; rank: number }>();
  for (const { cell, template, count } of cells) {
    if (template === undefined) continue;
    const { count: before, rank } = found.get(template) ?? { count: 0, rank: 0 };
    found.set(template, { template, count: before + count, rank: Math.max(rank, cell % LEVELS.length) });
  }
  const templates = [...found.values()].sort(
    (a, b) => b.count - a.count || (a.template < b.template ? -1 : 1),
  );
  const merged = await pool.run('mergeTemplates', templates);
  return new Map(templates.map(({ template }, index) => [template, merged[index]]));
}

function emptyPattern(pattern: string | undefined, count: number, buckets: number): MessagePattern {
  return {
    parts: pattern?.split(HOLE) ?? null,
    query: pattern === undefined ? null : queryFor(pattern),
    count: Math.round(count),
    levels: noLevels(),
    counts: new Array<number>(buckets).fill(0),
  };
}
