/** What of a trace is unfolded, where the cursor is, and what the keys and buttons do to both. */

import {
  groupKeyOf,
  nodesOf,
  type Row,
  rowsOf,
  type SpanNode,
  type TraceTree,
} from '@lanner/protocol/traces';
import { useMemo, useState } from 'react';
import { navigate, useParameter } from '../../../ui/query/address.ts';

/** A span, or one of the log records of a span or of the trace itself. */
export interface Place {
  key: string;
  node: SpanNode | undefined;
}

export const placeOf = (node: SpanNode): Place => ({ key: node.span.id, node });

/** Spans start open, and runs of like spans closed. */
interface Folds {
  usual: { span: boolean; group: boolean };
  chosen: ReadonlyMap<string, boolean>;
}

const AT_FIRST: Folds = { usual: { span: true, group: false }, chosen: new Map() };

function revealing(tree: TraceTree, folds: Folds, { key, node: start }: Place): Folds {
  const chosen = new Map(folds.chosen);
  for (let node = start; node; node = node.parent) {
    if (node.span.id !== key) chosen.set(node.span.id, true);
    const group = groupKeyOf(node, tree);
    if (group) chosen.set(group, true);
  }
  return { ...folds, chosen };
}

export function useWaterfall(tree: TraceTree) {
  const [spanId, logId] = [useParameter('span'), useParameter('log')];
  const hasLogs = useParameter('logs') !== 'off';
  const [state, setState] = useState({ folds: AT_FIRST, cursor: '', shownFor: '' });
  const { folds, cursor } = state;

  // Spans may share an id. Then the one under the cursor is meant.
  const named = useMemo(
    () => tree.nodes.filter(({ span }) => spanId && span.spanId === spanId),
    [tree, spanId],
  );
  const opened = named.find(({ span }) => span.id === cursor) ?? named.at(0);

  // An address that came from elsewhere moves the cursor, also when its span arrives only later.
  const wanted = `${opened?.span.spanId ?? ''} ${logId}`;
  if (wanted !== state.shownFor) {
    const place = logId && hasLogs ? { key: `log ${logId}`, node: opened } : opened && placeOf(opened);
    setState({
      folds: place ? revealing(tree, folds, place) : folds,
      cursor: place?.key ?? cursor,
      shownFor: wanted,
    });
  }

  const isOpen = useMemo(
    () => (row: Row) => row.kind !== 'log' && (folds.chosen.get(row.key) ?? folds.usual[row.kind]),
    [folds],
  );
  const rows = useMemo(() => rowsOf(tree, { isOpen, hasLogs }), [tree, isOpen, hasLogs]);
  const index = useMemo(() => rows.findIndex(({ key }) => key === cursor), [rows, cursor]);
  const canOpen = (row: Row): boolean =>
    row.kind === 'group' ||
    (row.kind === 'span' && row.node.children.length + (hasLogs ? row.node.logs.length : 0) > 0);

  /** An open panel follows the cursor from span to span. */
  const moveTo = (place: Place, opensPanel = opened !== undefined): void => {
    const span = opensPanel && place.node?.span.id === place.key ? place.node.span.spanId : undefined;
    const shownFor = span === undefined ? wanted : `${span} `;
    setState((now) => ({ folds: revealing(tree, now.folds, place), cursor: place.key, shownFor }));
    if (span !== undefined) navigate({ span, log: '' }, 'replace');
  };
  const moveToRow = (row: Row | undefined, opensPanel?: boolean): void => {
    if (row) moveTo({ key: row.key, node: row.kind === 'span' ? row.node : undefined }, opensPanel);
  };
  const setOpen = (row: Row, isNowOpen: boolean): void =>
    setState((now) => ({
      ...now,
      cursor: row.key,
      folds: { ...now.folds, chosen: new Map(now.folds.chosen).set(row.key, isNowOpen) },
    }));

  return {
    rows,
    index,
    opened,
    hasLogs,
    isOpen,
    canOpen,
    setOpen,
    moveTo,
    moveToRow,
    step: (by: number) => moveToRow(rows[Math.max(0, Math.min(rows.length - 1, index + by))]),
    /** As in a file tree: in and out. */
    stepSideways(isInward: boolean): void {
      const row = rows.at(Math.max(0, index));
      if (!row) return;
      if (canOpen(row) && isOpen(row) !== isInward) setOpen(row, isInward);
      else if (!isInward) moveToRow(rows.findLast(({ depth }, at) => at < index && depth < row.depth));
      else if (canOpen(row)) moveToRow(rows[index + 1]);
    },
    /** To the one of `places` after the cursor's, or before it, and round at the ends. */
    cycle(places: Place[], by: 1 | -1): void {
      const from = places.findIndex(({ key }) => key === cursor);
      const next = places.at(from < 0 ? Math.min(0, by) : (from + by) % places.length);
      if (next) moveTo(next);
    },
    /** Folded, the roots' children still show. */
    setAllOpen(areOpen: boolean): void {
      const chosen = new Map(tree.roots.map(({ span }) => [span.id, true]));
      setState((now) => ({ ...now, folds: { usual: { span: areOpen, group: areOpen }, chosen } }));
    },
    /** From the first start to the last end of the row under the cursor. */
    periodAtCursor(): [number, number] | undefined {
      const nodes = index < 0 ? [] : nodesOf(rows[index]);
      return nodes[0] && [nodes[0].startMs, nodes.reduce((end, { endMs }) => Math.max(end, endMs), 0)];
    },
  };
}

export type WaterfallState = ReturnType<typeof useWaterfall>;
