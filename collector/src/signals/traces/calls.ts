/** What the service map needs of each span in a block. */

import { valuesByRow } from '../../query/field-values.ts';
import type { Reducer } from '../../store/signal-description.ts';
import { OWN } from './columns.ts';
import { ERROR_RANK } from './head.ts';
import { PEER_FIELDS, type Peer, peerReader } from './peers.ts';
import { hashOfId, IdColumn, keyOf, kindReader } from './span-columns.ts';

/** One span, with keys in place of ids. */
export interface Call {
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
