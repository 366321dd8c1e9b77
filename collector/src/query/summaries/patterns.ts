import type { MessagePattern, PatternsResponse } from '../../api/types.ts';
import { LEVELS } from '../../otlp/level.ts';
import type { Filter } from '../match.ts';
import type { Reading } from '../scan.ts';
import { axisFor, timesOf } from '../time-axis.ts';
import { noLevels } from './histogram.ts';
import { spanOf, takeCensus, tallySample } from './sample.ts';
import { addTo } from './tallies.ts';
import { HOLE, queryFor } from './templates.ts';

/** The matching records grouped by message template, most common first. */
export async function patterns(
  reading: Reading,
  filter: Filter,
  { limit, maxBuckets }: { limit: number; maxBuckets: number },
): Promise<PatternsResponse> {
  const census = await takeCensus(reading, filter);
  const axis = axisFor(filter.range, spanOf(census), maxBuckets);
  const { tally, ...sampling } = await tallySample(reading, filter, census, { kind: 'templates', axis });

  const cells = [...tally].map(([key, count]) => {
    const template = typeof key === 'string' ? key.slice(key.indexOf(' ') + 1) : undefined;
    return { cell: Number.parseInt(String(key), 10), template, count };
  });
  const counts = new Map<string, number>();
  for (const { template, count } of cells) if (template !== undefined) addTo(counts, template, count);
  const templates = [...counts]
    .sort(([a, countA], [b, countB]) => countB - countA || (a < b ? -1 : 1))
    .map(([template]) => template);
  const merged = await reading.lane.run('mergeTemplates', templates);
  const patternOf = new Map<string | undefined, string>(
    templates.map((template, index) => [template, merged[index]]),
  );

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

function emptyPattern(pattern: string | undefined, count: number, buckets: number): MessagePattern {
  return {
    parts: pattern?.split(HOLE) ?? null,
    query: pattern === undefined ? null : queryFor(pattern),
    count: Math.round(count),
    levels: noLevels(),
    counts: new Array<number>(buckets).fill(0),
  };
}
