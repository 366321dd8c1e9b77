/** Lists traces in two scans. The first finds those with the newest or longest matches, and the second sums them up. */

import type { TraceSummary, TracesResponse } from '@lanner/protocol/api-types';
import { COLUMN } from '../../block/directory.ts';
import { MAX_EXAMINED_TRACES, MAX_REMEMBERED_SPANS, TRACE_REACH_MS } from '../../limits.ts';
import type { Filter } from '../../query/match.ts';
import { reduceMatches } from '../../query/reduce.ts';
import type { Reading } from '../../query/scan.ts';
import { EVERYTHING } from '../../query/syntax.ts';
import type { Reducer } from '../../store/signal-description.ts';
import { OWN } from './columns.ts';
import { ERROR_RANK } from './head.ts';
import { hashOfId, IdColumn, keyOf, textReader } from './span-columns.ts';
import { type Part, TraceTotals } from './trace-totals.ts';

export type TraceOrder = 'time' | 'duration';

export interface TracesRequest {
  filter: Filter;
  sort: TraceOrder;
  limit: number;
  /** Only traces that also have a span of this service. */
  through: string | undefined;
}

/** A trace, by its best match. */
interface Candidate {
  traceId: string;
  score: number;
  ms: number;
}

function bestOf(candidates: Iterable<Candidate>, limit: number): Candidate[] {
  return [...candidates]
    .sort((a, b) => b.score - a.score || (a.traceId < b.traceId ? -1 : 1))
    .slice(0, limit);
}

function offer(best: Map<string, Candidate>, candidate: Candidate): void {
  if (candidate.score > (best.get(candidate.traceId)?.score ?? -1)) best.set(candidate.traceId, candidate);
}

export const BEST_TRACES: Reducer<{ sort: TraceOrder; limit: number; floor: number }, Candidate[]> = {
  name: 'bestTraces',
  fields: ['trace_id', 'duration'],
  columns: [COLUMN.time],
  reduce(block, rows, { sort, limit, floor }) {
    const traces = new IdColumn(block, 'trace_id');
    const { ms, ns } = block.times();
    const best = new Map<string, Candidate>();
    for (const row of rows) {
      const score = sort === 'time' ? ms[row] + ns[row] / 1e6 : block.durations()[row];
      if (score > floor && traces.has(row)) offer(best, { traceId: traces.hex(row), score, ms: ms[row] });
    }
    return bestOf(best.values(), limit);
  },
};

/** By trace id. Given the hashes of the wanted ids, it may add a few others. */
export const TRACE_PARTS: Reducer<Uint32Array, Map<string, Part>> = {
  name: 'traceParts',
  fields: ['trace_id', 'span_id', OWN.parentId, OWN.name, 'duration'],
  columns: [COLUMN.time],
  reduce(block, rows, sortedHashes) {
    const traces = new IdColumn(block, 'trace_id');
    const wanted = rows.filter((row) => traces.has(row) && includes(sortedHashes, traces.hash(row)));
    const parts = new Map<string, Part>();
    if (wanted.length === 0) return parts;
    const [spans, parents] = [new IdColumn(block, 'span_id'), new IdColumn(block, 'parent_id')];
    const nameOf = textReader(block, [OWN.name]);
    const [{ ms, ns }, durations, ranks] = [block.times(), block.durations(), block.ranks()];
    for (const row of wanted) {
      const traceId = traces.hex(row);
      const span = {
        start: { ms: ms[row], ns: ns[row] },
        durationMs: durations[row],
        isRoot: !parents.has(row),
        service: block.service,
        name: nameOf(row),
      };
      const part = parts.get(traceId) ?? { first: span, last: span, top: span, keys: [], errorKeys: [] };
      parts.set(traceId, TraceTotals.widen(part, span));
      // A span without an id is never a repeat.
      const key = spans.has(row) ? keyOf((ms[row] * 7919 + ns[row]) << 11, spans.hash(row)) : Number.NaN;
      (ranks[row] === ERROR_RANK ? part.errorKeys : part.keys).push(key);
    }
    return parts;
  },
};

function includes(sorted: Uint32Array, value: number): boolean {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === value;
}

export async function listTraces(reading: Reading, request: TracesRequest): Promise<TracesResponse> {
  const { sort, limit, through } = request;
  // The newest matches nearly always belong to the newest traces. The longest need not, nor those through a service.
  const isByMatch = sort === 'time' && through === undefined;
  const room = isByMatch ? 2 * limit : MAX_EXAMINED_TRACES;
  const found = await findCandidates(reading, request, room + 1);
  const summaries = await sumUp(reading, found.slice(0, room));
  const inOrder = (a: TraceSummary, b: TraceSummary): number =>
    (sort === 'duration' && b.durationMs - a.durationMs) || Number(a.time < b.time) - Number(a.time > b.time);
  const traces = summaries
    .filter(({ services }) => through === undefined || services.includes(through))
    .sort(inOrder)
    .slice(0, limit);
  const isPartial = found.length > room && (sort === 'duration' || traces.length < limit);
  return { traces, examined: isPartial ? room : undefined };
}

async function findCandidates(
  reading: Reading,
  { filter, sort }: TracesRequest,
  limit: number,
): Promise<Candidate[]> {
  let best = new Map<string, Candidate>();
  let floor = -1;
  const isByTime = sort === 'time';
  await reduceMatches(reading, BEST_TRACES, {
    filter,
    order: isByTime ? 'desc' : 'any',
    startsSmall: true,
    isPastTheEnd: ({ lastMs }) => isByTime && lastMs + 1 < floor,
    input: () => ({ sort, limit, floor }),
    take(candidates) {
      for (const candidate of candidates) offer(best, candidate);
      if (best.size < 1.5 * limit) return;
      const kept = bestOf(best.values(), limit);
      best = new Map(kept.map((candidate) => [candidate.traceId, candidate]));
      floor = kept[limit - 1].score;
    },
  });
  return bestOf(best.values(), limit);
}

async function sumUp(reading: Reading, candidates: Candidate[]): Promise<TraceSummary[]> {
  if (candidates.length === 0) return [];
  const memory = { spansLeft: MAX_REMEMBERED_SPANS };
  const totals = new Map(candidates.map(({ traceId }) => [traceId, new TraceTotals(traceId, memory)]));
  const hashes = Uint32Array.from(totals.keys(), hashOfId).sort();
  const times = candidates.map(({ ms }) => ms);
  const range = {
    since: { ms: Math.max(0, Math.min(...times) - TRACE_REACH_MS), ns: 0 },
    until: { ms: Math.max(...times) + TRACE_REACH_MS + 1, ns: 0 },
  };
  await reduceMatches(reading, TRACE_PARTS, {
    filter: { query: EVERYTHING, range },
    input: () => hashes,
    take(parts) {
      for (const [traceId, part] of parts) totals.get(traceId)?.add(part);
    },
  });
  return [...totals.values()].flatMap((each) => each.summary() ?? []);
}
