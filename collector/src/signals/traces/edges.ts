/** Who calls whom: each span is joined to its parent, to the spans that it links to, and to the peer that it names. */

import type { Edge, NodeKind } from '@lanner/protocol/api-types';
import { MAX_JOINED_SPANS, MAX_LISTED_PEERS } from '../../limits.ts';
import { valuesByRow } from '../../query/field-values.ts';
import type { Range } from '../../query/match.ts';
import { reduceMatches } from '../../query/reduce.ts';
import type { Reading } from '../../query/scan.ts';
import { EVERYTHING } from '../../query/syntax.ts';
import type { Reducer } from '../../store/signal-description.ts';
import { OWN } from './columns.ts';
import { ERROR_RANK } from './head.ts';
import { PEER_FIELDS, type Peer, peerReader, quoted } from './peers.ts';
import { hashOfId, IdColumn, keyOf, kindReader } from './span-columns.ts';

/** One span, with keys in place of ids. */
interface Call {
  /** Undefined when only its links lead into the sample. */
  key: number | undefined;
  parent: number | undefined;
  links: number[];
  kind: string;
  isError: boolean;
  peer: Peer | undefined;
}

const KINDS_WITH_PEERS = new Set(['client', 'producer', 'consumer']);

/** The spans of this share of the traces. A trace is in or out as a whole, so that its spans find their parents. */
export const CALLS: Reducer<number, Call[]> = {
  name: 'calls',
  fields: ['trace_id', 'span_id', OWN.parentId, 'kind', 'link', 'link_span_id', ...PEER_FIELDS],
  columns: [],
  reduce(block, rows, share) {
    const [traces, spans, parents] = (['trace_id', 'span_id', 'parent_id'] as const).map(
      (field) => new IdColumn(block, field),
    );
    const [kindOf, peerOf, ranks] = [kindReader(block), peerReader(block), block.ranks()];
    const hasLinks = block.directory.valueColumns.some(({ key, isOwn }) => isOwn && key === OWN.link);
    const [linkedTraces, linkedSpans] = ['link', 'link_span_id'].map((name) =>
      hasLinks ? valuesByRow(block, name) : [],
    );
    const isSampled = (traceHash: number): boolean => traceHash % 2 ** 20 < share * 2 ** 20;
    const calls: Call[] = [];
    for (const row of rows) {
      if (!traces.has(row) || !spans.has(row)) continue;
      const [trace, kind] = [traces.hash(row), kindOf(row)];
      const links = (linkedTraces[row] ?? []).flatMap((traceId, number) => {
        const linked = hashOfId(String(traceId));
        return isSampled(linked) ? keyOf(linked, hashOfId(String(linkedSpans[row]?.[number]))) : [];
      });
      const isIn = isSampled(trace);
      if (!isIn && links.length === 0) continue;
      const peer = kind === 'server' ? undefined : peerOf(row);
      calls.push({
        key: isIn ? keyOf(trace, spans.hash(row)) : undefined,
        parent: isIn && parents.has(row) ? keyOf(trace, parents.hash(row)) : undefined,
        links,
        kind,
        isError: ranks[row] === ERROR_RANK,
        // Some libraries mark their queries as internal.
        peer: KINDS_WITH_PEERS.has(kind) || peer?.kind === 'database' ? peer : undefined,
      });
    }
    return calls;
  },
};

type Joined = Call & { service: string; isAnswered?: boolean };

/** `spans` is how many the range has. */
export async function findEdges(
  reading: Reading,
  range: Range,
  spans: number,
): Promise<{ edges: Edge[]; edgeSample: number }> {
  const share = Math.min(1, MAX_JOINED_SPANS / spans);
  const calls: Joined[] = [];
  const byKey = new Map<number, Joined>();
  let sampled = 0;
  await reduceMatches(reading, CALLS, {
    filter: { query: EVERYTHING, range },
    input: () => share,
    take(found, service) {
      sampled += found.length;
      for (const call of found) {
        const known = call.key === undefined ? undefined : byKey.get(call.key);
        // One trace id that is used without end may be in the sample, with all its spans.
        if (known?.service === service || calls.length >= 2 * MAX_JOINED_SPANS) continue;
        const joined = Object.assign(call, { service });
        calls.push(joined);
        if (call.key !== undefined) byKey.set(call.key, joined);
      }
    },
  });
  const edgeSample = calls.length < 2 * MAX_JOINED_SPANS ? share : (share * calls.length) / sampled;
  const edges = joinCalls(calls, byKey).map((edge) => ({
    ...edge,
    calls: Math.round(edge.calls / edgeSample),
    errors: Math.round(edge.errors / edgeSample),
  }));
  return { edges, edgeSample };
}

function joinCalls(calls: Joined[], byKey: Map<number, Joined>): Edge[] {
  const edges = new Map<string, Edge>();
  type Node = { kind: NodeKind; name: string };
  const count = (
    from: Node,
    to: Node,
    isError: boolean,
    details: () => Pick<Edge, 'search' | 'via'>,
  ): void => {
    const key = `${from.kind} ${to.kind} ${from.name.length} ${from.name}${to.name}`;
    const edge = edges.get(key) ?? {
      from: from.name,
      to: to.name,
      fromKind: from.kind,
      toKind: to.kind,
      calls: 0,
      errors: 0,
      ...details(),
    };
    edges.set(key, edge);
    edge.calls++;
    if (isError) edge.errors++;
  };
  const nodeOf = ({ service }: Joined): Node => ({ kind: 'service', name: service });
  const termFor = ({ service }: Joined): string => `service:${quoted(service)}`;

  for (const call of calls) {
    const parent = call.parent === undefined ? undefined : byKey.get(call.parent);
    const via = call.peer?.kind === 'queue' ? call.peer.name : undefined;
    const isCalled = parent !== undefined && parent.service !== call.service;
    if (parent && (isCalled || call.kind === 'server')) parent.isAnswered = true;
    if (isCalled)
      count(nodeOf(parent), nodeOf(call), call.isError, () => ({
        via,
        search: { q: termFor(call), through: parent.service },
      }));
    for (const key of call.links) {
      const linked = byKey.get(key);
      // A consumer often has its producer as both parent and link.
      if (!linked || linked.service === call.service || linked === parent) continue;
      count(nodeOf(linked), nodeOf(call), call.isError, () => ({
        via,
        search: { q: `${termFor(call)} link:*` },
      }));
    }
  }
  for (const call of calls) {
    const { peer, kind, isError } = call;
    if (!peer || call.key === undefined) continue;
    const details = () => ({
      search: { q: `${termFor(call)} ${peer.q}${kind === 'consumer' ? ' kind:consumer' : ''}` },
    });
    if (kind === 'consumer') {
      if (peer.kind === 'queue') count(peer, nodeOf(call), isError, details);
    } else if (peer.kind !== 'external' || !call.isAnswered) count(nodeOf(call), peer, isError, details);
  }
  return withBusiestPeers(
    [...edges.values()].sort((a, b) => b.calls - a.calls || (a.from + a.to < b.from + b.to ? -1 : 1)),
  );
}

/** A crawler calls thousands of hosts. Beyond a service's busiest peers, the rest of each kind become one. */
function withBusiestPeers(edges: Edge[]): Edge[] {
  const listed = new Map<string, Edge[]>();
  for (const edge of edges) {
    const isOut = edge.fromKind === 'service';
    const key = `${edge.fromKind} ${edge.toKind} ${isOut ? edge.from : edge.to}`;
    const list = listed.get(key) ?? [];
    listed.set(key, list);
    if (edge.fromKind === edge.toKind || list.length < MAX_LISTED_PEERS) {
      list.push(edge);
      continue;
    }
    const q = `service:${quoted(isOut ? edge.from : edge.to)} kind:(client OR producer OR consumer)`;
    list[MAX_LISTED_PEERS] ??= {
      ...edge,
      [isOut ? 'to' : 'from']: '(others)',
      calls: 0,
      errors: 0,
      search: { q },
    };
    list[MAX_LISTED_PEERS].calls += edge.calls;
    list[MAX_LISTED_PEERS].errors += edge.errors;
  }
  return [...listed.values()].flat().sort((a, b) => b.calls - a.calls);
}
