import type { JsonValue, StatsResponse } from '../api/types.ts';

/** An answer as a flat table under a header: a row for each group, or with steps for each group and time. */
export function rowsOfStats({ rows, times }: StatsResponse, by: string[], measures: string[]): JsonValue[][] {
  const lines = rows.flatMap((row) => {
    const group = by.map((name) => row.by[name]);
    if (!times) return [[...group, ...measures.map((name) => row.values[name])]];
    return times.map((time, at) => [
      time,
      ...group,
      ...measures.map((name) => row.points?.[name][at] ?? null),
    ]);
  });
  return [[...(times ? ['time'] : []), ...by, ...measures], ...lines];
}
