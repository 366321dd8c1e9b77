/** Requests, errors and latency of each service and operation, as `stats` questions. */

import type { RequestFigures, ServiceSummary } from '@lanner/protocol/api-types';
import { IS_REQUEST } from '@lanner/protocol/traces';
import { fold } from '../../block/words.ts';
import { MAX_GROUPS, MAX_LISTED_OPERATIONS } from '../../limits.ts';
import type { Range } from '../../query/match.ts';
import { parseQuery } from '../../query/parse.ts';
import type { Reading } from '../../query/scan.ts';
import type { Asked } from '../../query/stats/measures.ts';
import { type Row, stats } from '../../query/stats/stats.ts';
import { unlessTooMany } from '../../query/stats/table.ts';
import { count } from '../../query/summaries/count.ts';
import { allOf, EVERYTHING, type Test } from '../../query/syntax.ts';

const MEASURES: Asked[] = [
  { name: 'count' },
  { name: 'count', query: parseQuery('status:error') },
  ...[50, 95, 99].map((percent): Asked => ({ name: 'percentile', field: 'duration', percent })),
];

/** Every service with a span in the range, the busiest first, and the number of all their spans. */
export async function requestsByService(
  reading: Reading,
  range: Range,
): Promise<{ services: ServiceSummary[]; spans: number }> {
  const ask = async (by: string[], among = EVERYTHING): Promise<Row[]> => {
    const filter = { query: allOf(among, parseQuery(IS_REQUEST)), range };
    return (await stats(reading, { filter, measures: MEASURES, by, limit: MAX_GROUPS, maxPasses: 1 })).rows;
  };
  const askOperations = (among = EVERYTHING) => ask(['service', 'name'], among).catch(unlessTooMany(true));
  const { total, groups } = await count(reading, { query: EVERYTHING, range }, 'service');
  const ofServices = await ask(['service']);
  const ofAll = await askOperations();

  const services: ServiceSummary[] = [];
  for (const [key] of groups) {
    const name: string = JSON.parse(key);
    // A service with ids in its span names must not cost its neighbours their operations.
    const test: Test = { kind: 'equals', pattern: [fold(name)], number: undefined };
    const rows = ofAll ?? (await askOperations({ kind: 'field', name: 'service', test })) ?? [];
    const operations = rows
      .filter((row) => row.key.startsWith(`${key},`))
      .slice(0, MAX_LISTED_OPERATIONS)
      .map((row) => figuresOf(JSON.parse(`[${row.key}]`)[1] ?? '', row));
    const all = figuresOf(
      name,
      ofServices.find((row) => row.key === key),
    );
    const otherRequests = operations.reduce((rest, { requests }) => rest - requests, all.requests);
    services.push({ ...all, operations, otherRequests });
  }
  return {
    services: services.sort((a, b) => b.requests - a.requests || (a.name < b.name ? -1 : 1)),
    spans: total,
  };
}

function figuresOf(name: string, row: Row | undefined): RequestFigures {
  const [requests, errors, p50Ms, p95Ms, p99Ms] = MEASURES.map((_, place) =>
    row ? Number(row.values[place]) : null,
  );
  return { name, requests: requests ?? 0, errors: errors ?? 0, p50Ms, p95Ms, p99Ms };
}
