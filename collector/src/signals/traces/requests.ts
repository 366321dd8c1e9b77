/** Requests, errors and latency of each service and operation. */

import type { RequestFigures, ServiceSummary } from '@lanner/protocol/api-types';
import { MAX_LISTED_OPERATIONS, MAX_OPERATIONS } from '../../limits.ts';
import type { Range } from '../../query/match.ts';
import { reduceMatches } from '../../query/reduce.ts';
import type { Reading } from '../../query/scan.ts';
import {
  addMeasure,
  addNumber,
  emptyMeasure,
  type Measure,
  percentileOf,
} from '../../query/summaries/measures.ts';
import { EVERYTHING } from '../../query/syntax.ts';
import type { Reducer } from '../../store/signal-description.ts';
import { OWN } from './columns.ts';
import { ERROR_RANK } from './head.ts';
import { IdColumn, kindReader, textReader } from './span-columns.ts';

interface Requests {
  durations: Measure;
  errors: number;
}

const noRequests = (): Requests => ({ durations: emptyMeasure(true), errors: 0 });

function add(into: Requests, { durations, errors }: Requests): void {
  addMeasure(into.durations, durations);
  into.errors += errors;
}

export const REQUESTS: Reducer<undefined, { spans: number; byName: Map<string, Requests> }> = {
  name: 'requests',
  fields: [OWN.name, OWN.parentId, 'kind', 'duration'],
  columns: [],
  reduce(block, rows) {
    const [kindOf, nameOf, parents] = [
      kindReader(block),
      textReader(block, [OWN.name]),
      new IdColumn(block, 'parent_id'),
    ];
    const [durations, ranks] = [block.durations(), block.ranks()];
    const byName = new Map<string, Requests>();
    for (const row of rows) {
      const kind = kindOf(row);
      if (kind !== 'server' && kind !== 'consumer' && parents.has(row)) continue;
      const name = nameOf(row);
      const requests = byName.get(name) ?? noRequests();
      byName.set(name, requests);
      addNumber(requests.durations, durations[row]);
      if (ranks[row] === ERROR_RANK) requests.errors++;
    }
    return { spans: rows.length, byName };
  },
};

/** Every service with a span in the range, the busiest first, and the number of all their spans. */
export async function requestsByService(
  reading: Reading,
  range: Range,
): Promise<{ services: ServiceSummary[]; spans: number }> {
  const services = new Map<string, { all: Requests; operations: Map<string, Requests> }>();
  let [spans, room] = [0, MAX_OPERATIONS];
  await reduceMatches(reading, REQUESTS, {
    filter: { query: EVERYTHING, range },
    input: () => undefined,
    take(found, name) {
      const service = services.get(name) ?? { all: noRequests(), operations: new Map() };
      services.set(name, service);
      spans += found.spans;
      for (const [operation, requests] of found.byName) {
        add(service.all, requests);
        const known = service.operations.get(operation);
        // Each service has room for those that it lists, whatever its neighbours put in their names.
        if (known) add(known, requests);
        else if (service.operations.size < MAX_LISTED_OPERATIONS || room-- > 0)
          service.operations.set(operation, requests);
      }
    },
  });
  const summaries = [...services].map(([name, { all, operations }]): ServiceSummary => {
    const listed = [...operations].map(figuresOf).sort(busiestFirst).slice(0, MAX_LISTED_OPERATIONS);
    const otherRequests = listed.reduce((rest, { requests }) => rest - requests, all.durations.count);
    return { ...figuresOf([name, all]), operations: listed, otherRequests };
  });
  return { services: summaries.sort(busiestFirst), spans };
}

function figuresOf([name, { durations, errors }]: [string, Requests]): RequestFigures {
  const [p50Ms, p95Ms, p99Ms] = [50, 95, 99].map((percent) =>
    durations.count > 0 ? percentileOf(durations, percent) : null,
  );
  return { name, requests: durations.count, errors, p50Ms, p95Ms, p99Ms };
}

function busiestFirst(a: RequestFigures, b: RequestFigures): number {
  return b.requests - a.requests || (a.name < b.name ? -1 : 1);
}
