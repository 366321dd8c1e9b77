import type { Reducer } from '../store/signal-description.ts';
import { type Reading, type ScanPlan, scan } from './scan.ts';

interface ReducePlan<Input, Output> extends Pick<ScanPlan, 'filter' | 'isPastTheEnd' | 'startsSmall'> {
  order?: ScanPlan['order'];
  /** Asked anew for each group of blocks. */
  input(): Input;
  take(output: Output, service: string): void;
}

/** Runs one of a signal's reducers on the matches of each block that has any. */
export function reduceMatches<Input, Output>(
  reading: Reading,
  { name, fields, columns }: Reducer<Input, Output>,
  { input, take, order = 'any', ...plan }: ReducePlan<Input, Output>,
): Promise<void> {
  return scan(reading, {
    ...plan,
    order,
    goal: () => ({ kind: 'reduce', name, fields, columns, input: input() }),
    takeFound: (block, { total, reduced }) => total > 0 && take(reduced as Output, block.service),
  });
}
