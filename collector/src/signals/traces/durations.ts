/** Counts spans by time and by duration, on a logarithmic scale. Every match is in a cell, so nothing is sampled. */

import type { DurationsResponse } from '@lanner/protocol/api-types';
import { COLUMN } from '../../block/directory.ts';
import { fittedAxis } from '../../query/find-page.ts';
import type { Filter } from '../../query/match.ts';
import { reduceMatches } from '../../query/reduce.ts';
import type { Reading } from '../../query/scan.ts';
import { addTo } from '../../query/summaries/tallies.ts';
import { bucketOf, type TimeAxis, timesOf } from '../../query/time-axis.ts';
import type { Reducer } from '../../store/signal-description.ts';
import { ERROR_RANK } from './head.ts';

/** Round numbers, so that a selection reads well as a query: eight steps a decade, from 1 µs to over 584 years. */
const BOUNDS_MS = [
  0,
  ...Array.from({ length: 17 }, (_, decade) =>
    [1, 1.4, 1.8, 2.4, 3.2, 4.2, 5.6, 7.5].map((step) => Number(`${step}e${decade - 3}`)),
  ).flat(),
];

function binOf(ms: number): number {
  let bin = Math.min(BOUNDS_MS.length - 2, Math.max(0, Math.floor((Math.log10(ms) + 3) * 8) + 2));
  while (BOUNDS_MS[bin] > ms) bin--;
  return bin;
}

/** By `(bucket * BOUNDS_MS.length + bin) * 2`, plus one for errors. */
export const DURATION_CELLS: Reducer<TimeAxis, Map<number, number>> = {
  name: 'durationCells',
  fields: ['duration', 'level'],
  columns: [COLUMN.time],
  reduce(block, rows, axis) {
    const [{ ms }, durations, ranks] = [block.times(), block.durations(), block.ranks()];
    const tally = new Map<number, number>();
    for (const row of rows) {
      const cell = bucketOf(axis, ms[row]) * BOUNDS_MS.length + binOf(durations[row]);
      addTo(tally, cell * 2 + Number(ranks[row] === ERROR_RANK), 1);
    }
    return tally;
  },
};

export async function durations(
  reading: Reading,
  asked: Filter,
  maxBuckets: number,
): Promise<DurationsResponse> {
  const { axis, filter } = await fittedAxis(reading, asked, maxBuckets);
  const cells = new Map<number, DurationsResponse['cells'][number]>();
  const totals = { total: 0, errors: 0 };
  await reduceMatches(reading, DURATION_CELLS, {
    filter,
    input: () => axis,
    take(tally) {
      for (const [key, count] of tally) {
        const [number, errors] = [key >> 1, (key & 1) * count];
        const [bucket, bin] = [Math.floor(number / BOUNDS_MS.length), number % BOUNDS_MS.length];
        const cell = cells.get(number) ?? {
          bucket,
          minMs: BOUNDS_MS[bin],
          maxMs: BOUNDS_MS[bin + 1],
          count: 0,
          errors: 0,
        };
        cells.set(number, cell);
        cell.count += count;
        cell.errors += errors;
        totals.total += count;
        totals.errors += errors;
      }
    },
  });
  const inOrder = [...cells].sort(([a], [b]) => a - b).map(([, cell]) => cell);
  return { ...totals, stepMs: axis.stepMs, times: timesOf(axis), cells: inOrder };
}
