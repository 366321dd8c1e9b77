/** A trace as the rows of a waterfall: spans, runs of like siblings, and log records, each in its place in time. */

import type { LogRecord } from '../api/types.ts';
import { msBetween } from './elapsed.ts';
import { statementOf } from './semantics.ts';
import type { SpanNode, TraceTree } from './tree.ts';

interface Placed {
  /** The same from one drawing to the next. */
  key: string;
  depth: number;
  startMs: number;
}

export interface SpanRow extends Placed {
  kind: 'span';
  node: SpanNode;
}

export interface GroupRow extends Placed {
  kind: 'group';
  nodes: SpanNode[];
}

export interface LogRow extends Placed {
  kind: 'log';
  record: LogRecord;
  node: SpanNode | undefined;
}

export type Row = SpanRow | GroupRow | LogRow;

export function nodesOf(row: Row): SpanNode[] {
  if (row.kind === 'log') return [];
  return row.kind === 'span' ? [row.node] : row.nodes;
}

export interface Folding {
  /** Whether what is under this row is shown. */
  isOpen(row: SpanRow | GroupRow): boolean;
  hasLogs: boolean;
}

/** Fewer are more likely retries than a loop, and worth seeing one by one. */
const MIN_REPEATS = 4;

/** Of a statement, this much tells it from others. */
const COMPARED_CHARACTERS = 2000;

/** Siblings are alike when only the values in their statements differ. */
function likenessOf({ span }: SpanNode): string {
  const statement = statementOf(span)
    .slice(0, COMPARED_CHARACTERS)
    .replace(/'[^']*'|\b\d+\b/g, '?');
  return JSON.stringify([span.service, span.kind, span.name, statement]);
}

const groupings = new WeakMap<SpanNode[], Map<SpanNode, SpanNode[]>>();

/** For each of these siblings that is repeated, all that are like it. */
function repeatsAmong(siblings: SpanNode[]): Map<SpanNode, SpanNode[]> | undefined {
  if (siblings.length < MIN_REPEATS) return undefined;
  let repeats = groupings.get(siblings);
  if (repeats) return repeats;
  const alike = new Map<string, SpanNode[]>();
  for (const node of siblings) {
    const likeness = likenessOf(node);
    if (!alike.get(likeness)?.push(node)) alike.set(likeness, [node]);
  }
  repeats = new Map();
  for (const nodes of alike.values())
    if (nodes.length >= MIN_REPEATS) for (const node of nodes) repeats.set(node, nodes);
  groupings.set(siblings, repeats);
  return repeats;
}

const keyOfGroup = (nodes: SpanNode[]): string => `group ${nodes[0].span.id}`;

/** The key of the group that a span is folded into, if it is. */
export function groupKeyOf(node: SpanNode, { roots }: TraceTree): string | undefined {
  const nodes = repeatsAmong(node.parent?.children ?? roots)?.get(node);
  return nodes && keyOfGroup(nodes);
}

export function rowsOf(tree: TraceTree, { isOpen, hasLogs }: Folding): Row[] {
  const spanRow = (node: SpanNode, depth: number): SpanRow => ({
    kind: 'span',
    key: node.span.id,
    depth,
    startMs: node.startMs,
    node,
  });
  const rowsUnder = (node: SpanNode | undefined, depth: number): Row[] => {
    const siblings = node?.children ?? tree.roots;
    const repeats = repeatsAmong(siblings);
    const spans = siblings.flatMap((sibling): Row | [] => {
      const nodes = repeats?.get(sibling);
      if (!nodes) return spanRow(sibling, depth);
      return nodes[0] === sibling
        ? { kind: 'group', key: keyOfGroup(nodes), depth, startMs: sibling.startMs, nodes }
        : [];
    });
    const logs = (hasLogs ? (node?.logs ?? tree.strayLogs) : []).map(
      (record): Row => ({
        kind: 'log',
        key: `log ${record.id}`,
        depth,
        startMs: msBetween(tree.time, record.time),
        record,
        node,
      }),
    );
    return logs.length > 0 ? [...spans, ...logs].sort((a, b) => a.startMs - b.startMs) : spans;
  };

  const rows: Row[] = [];
  const stack = rowsUnder(undefined, 0).reverse();
  for (let row = stack.pop(); row; row = stack.pop()) {
    rows.push(row);
    if (row.kind === 'log' || !isOpen(row)) continue;
    const depth = row.depth + 1;
    const inner =
      row.kind === 'span' ? rowsUnder(row.node, depth) : row.nodes.map((node) => spanRow(node, depth));
    for (let index = inner.length - 1; index >= 0; index--) stack.push(inner[index]);
  }
  return rows;
}
