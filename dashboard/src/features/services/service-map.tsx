import type { Edge, NodeKind, ServicesResponse } from '@lanner/protocol/api-types';
import { termFor } from '@lanner/protocol/query';
import { formatElapsed } from '@lanner/protocol/traces';
import { useMemo, useState } from 'react';
import { CELL_CHARACTERS, MAPPED_EDGES } from '../../limits.ts';
import { hrefTo } from '../../ui/query/address.ts';
import type { TimeRange } from '../../ui/query/search.ts';
import { Icon, type IconName } from '../../ui/shell/icon.tsx';
import { formatCompact, formatCount } from '../../ui/text/count.ts';
import { oneLine } from '../../ui/text/readable.ts';
import { formatShare } from './figures.tsx';
import { edgeKeyOf, endsOf, layOut, NODE_SIZE, nodeKeyOf } from './layout.ts';

const ICONS: Record<Exclude<NodeKind, 'service'>, IconName> = {
  database: 'database',
  queue: 'queue',
  external: 'globe',
};

/** The query of a node that is no service is that of its busiest edges. */
const EDGES_IN_QUERY = 10;

/** A call through a queue is drawn as its two halves, if both are known. */
function edgesToDraw(edges: Edge[]): Edge[] {
  const keys = new Set(edges.map(edgeKeyOf));
  return edges.filter(
    (edge) => !edge.via || !keys.has(edgeKeyOf({ ...edge, to: edge.via, toKind: 'queue' })),
  );
}

export function ServiceMap({ answer, range }: { answer: ServicesResponse; range: TimeRange }) {
  const all = edgesToDraw(answer.edges);
  const edges = all.slice(0, MAPPED_EDGES);
  const shape = JSON.stringify(edges.map(edgeKeyOf).sort());
  const layout = useMemo(() => layOut(JSON.parse(shape)), [shape]);
  const [pointedAt, setPointedAt] = useState<string>();
  const nodes = new Map(
    edges.flatMap(({ from, fromKind, to, toKind }) =>
      [
        { kind: fromKind, name: from },
        { kind: toKind, name: to },
      ].map((node) => [nodeKeyOf(node.kind, node.name), node] as const),
    ),
  );
  const about = answer.edgeSample < 1 ? '~' : '';
  return (
    <section className="service-map" aria-label="Map">
      <div className="map-frame">
        <div style={{ width: layout.width, height: layout.height }}>
          <svg width={layout.width} height={layout.height} aria-hidden="true">
            <marker
              id="arrow"
              viewBox="0 0 8 8"
              refX="8"
              refY="4"
              markerWidth="7"
              markerHeight="7"
              markerUnits="userSpaceOnUse"
              orient="auto"
            >
              <path d="M0 0 8 4 0 8Z" />
            </marker>
            {edges.map((edge) => {
              const { path, label } = layout.edges.get(edgeKeyOf(edge)) ?? {};
              return (
                <a
                  key={edgeKeyOf(edge)}
                  href={hrefTo('traces', { ...range, q: edge.search.q, through: edge.search.through ?? '' })}
                  tabIndex={-1}
                  data-failed={edge.errors + (edge.unanswered?.errors ?? 0) > 0}
                  data-near={pointedAt && endsOf(edge).includes(pointedAt)}
                >
                  <path d={path} markerEnd="url(#arrow)" />
                  <text {...label}>{about + formatCompact(edge.calls)}</text>
                </a>
              );
            })}
          </svg>
          {[...nodes]
            .sort(([a], [b]) => a.localeCompare(b, 'en'))
            .map(([key, { kind, name }]) => {
              const { x = 0, y = 0 } = layout.nodes.get(key) ?? {};
              const service =
                kind === 'service' ? answer.services.find((each) => each.name === name) : undefined;
              const own = edges.filter((edge) => endsOf(edge).includes(key)).slice(0, EDGES_IN_QUERY);
              const q =
                kind === 'service'
                  ? termFor('service', name)
                  : own.map(({ search }) => (own.length > 1 ? `(${search.q})` : search.q)).join(' OR ');
              return (
                <a
                  key={key}
                  className="map-node"
                  data-kind={kind}
                  title={oneLine(name, CELL_CHARACTERS)}
                  href={hrefTo('traces', { ...range, q })}
                  style={{ ...NODE_SIZE, left: x - NODE_SIZE.width / 2, top: y - NODE_SIZE.height / 2 }}
                  onPointerEnter={() => setPointedAt(key)}
                  onPointerLeave={() => setPointedAt(undefined)}
                >
                  {kind !== 'service' && <Icon name={ICONS[kind]} />}
                  <bdi className="clipped">{oneLine(name, CELL_CHARACTERS)}</bdi>{' '}
                  <small className="clipped">
                    {service?.p95Ms === undefined || service.p95Ms === null
                      ? kind
                      : `p95 ${formatElapsed(service.p95Ms)}`}{' '}
                    {service && service.errors > 0 && (
                      <span className="failed">{formatShare(service.errors, service.requests)} failed</span>
                    )}
                  </small>
                </a>
              );
            })}
        </div>
      </div>
      {about && (
        <p>
          Calls are estimated from {formatShare(answer.edgeSample, 1)} of the traces, so rare ones may be
          missing. A shorter time range gives exact counts.
        </p>
      )}
      {all.length > edges.length && (
        <p>
          The map has the {MAPPED_EDGES} busiest of {formatCount(all.length)} connections. The table at the
          end has all.
        </p>
      )}
    </section>
  );
}
