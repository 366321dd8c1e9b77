/** Who calls whom: each span is joined to its parent, to the spans that it links to, and to the peer that it names. */

import type { Edge, NodeKind } from '@lanner/protocol/api-types';
import { quoted } from '@lanner/protocol/query';
import { MAX_JOINED_SPANS, MAX_LISTED_PEERS } from '../../limits.ts';
import type { Range } from '../../query/match.ts';
import { reduceMatches } from '../../query/reduce.ts';
import type { Reading } from '../../query/scan.ts';
import { EVERYTHING } from '../../query/syntax.ts';
import { CALLS, type Call } from './calls.ts';

type Joined = Call & { service: string; answeredBy?: string };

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
  const scaled = <Counts extends Pick<Edge, 'calls' | 'errors'>>(counts: Counts): Counts => ({
    ...counts,
    calls: Math.round(counts.calls / edgeSample),
    errors: Math.round(counts.errors / edgeSample),
  });
  const edges = joinCalls(calls, byKey).map((edge) => ({
    ...scaled(edge),
    unanswered: edge.unanswered && scaled(edge.unanswered),
  }));
  return { edges, edgeSample };
}

type Node = { kind: NodeKind; name: string };

const keyFor = (from: Node, to: Node): string =>
  `${from.kind} ${to.kind} ${from.name.length} ${from.name}${to.name}`;

/** The service behind each host, or '' where several answer, as on `localhost`. */
function servicesByPeer(calls: Joined[]): Map<string, string> {
  const services = new Map<string, string>();
  for (const { peer, answeredBy } of calls)
    if (peer && answeredBy)
      services.set(peer.name, (services.get(peer.name) ?? answeredBy) === answeredBy ? answeredBy : '');
  return services;
}

function joinCalls(calls: Joined[], byKey: Map<number, Joined>): Edge[] {
  const edges = new Map<string, Edge>();
  const count = (
    from: Node,
    to: Node,
    isError: boolean,
    details: () => Pick<Edge, 'search' | 'via'>,
  ): void => {
    const key = keyFor(from, to);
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
    if (parent && (isCalled || call.kind === 'server')) parent.answeredBy = call.service;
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
  const serviceAt = servicesByPeer(calls);
  for (const call of calls) {
    const { peer, kind, isError } = call;
    if (!peer || call.key === undefined) continue;
    const details = () => ({
      search: { q: `${termFor(call)} ${peer.q}${kind === 'consumer' ? ' kind:consumer' : ''}` },
    });
    if (kind === 'consumer') {
      if (peer.kind === 'queue') count(peer, nodeOf(call), isError, details);
    } else if (peer.kind !== 'external') count(nodeOf(call), peer, isError, details);
    else if (call.answeredBy === undefined) {
      const known = edges.get(
        keyFor(nodeOf(call), { kind: 'service', name: serviceAt.get(peer.name) ?? peer.name }),
      );
      if (!known) count(nodeOf(call), peer, isError, details);
      else {
        known.unanswered ??= { calls: 0, errors: 0, ...details() };
        known.unanswered.calls++;
        if (isError) known.unanswered.errors++;
      }
    }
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
