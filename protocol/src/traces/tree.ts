/** Puts a trace's spans in their places. Nothing here recurses, because a trace may be thousands of spans deep. */

import type { LogRecord, Span } from '../api/types.ts';
import { markCriticalPath } from './critical-path.ts';
import { msBetween } from './elapsed.ts';

export const WARNINGS = {
  orphan: 'Its parent span has not arrived.',
  cycle: 'It is its own ancestor, so it is shown as a root.',
  early: 'It starts before its parent, so the clocks of their machines probably differ.',
  backwards: 'It has no end, or ends before it starts.',
  sharedId: 'Another span has the same id.',
};

export interface SpanNode {
  span: Span;
  parent: SpanNode | undefined;
  /** By their start. */
  children: SpanNode[];
  /** From the start of the trace. */
  startMs: number;
  endMs: number;
  /** The part of its duration in which no child runs. */
  selfMs: number;
  /** The periods in which the trace waited for this span itself, the latest first. */
  critical: [startMs: number, endMs: number][];
  descendants: number;
  errorsBelow: number;
  warnings: (keyof typeof WARNINGS)[];
  logs: LogRecord[];
}

export interface TraceTree {
  /** Each before its descendants. */
  nodes: SpanNode[];
  roots: SpanNode[];
  /** Those that name no span, or one that has not arrived. */
  strayLogs: LogRecord[];
  time: string;
  durationMs: number;
}

/** Some SDKs round a start to the millisecond, so a child may seem that much early on one machine. */
const CLOCK_TOLERANCE_MS = 1;

/** There is at least one span, and both lists are oldest first. */
export function buildTree(spans: Span[], logs: LogRecord[]): TraceTree {
  const { time } = spans[0];
  const all = spans.map((span): SpanNode => {
    const startMs = msBetween(time, span.time);
    return {
      span,
      parent: undefined,
      children: [],
      startMs,
      endMs: startMs + span.durationMs,
      selfMs: 0,
      critical: [],
      descendants: 0,
      errorsBelow: 0,
      warnings: span.endTime < span.time ? ['backwards'] : [],
      logs: [],
    };
  });
  const find = finderOf(all);
  for (const node of all) {
    const { parentSpanId, service } = node.span;
    node.parent = parentSpanId ? find(parentSpanId, service) : undefined;
    if (parentSpanId && !node.parent) node.warnings.push('orphan');
  }
  breakCycles(all);
  for (const node of all) {
    node.parent?.children.push(node);
    if (node.parent && node.startMs < node.parent.startMs - CLOCK_TOLERANCE_MS) node.warnings.push('early');
  }
  const roots = all.filter(({ parent }) => !parent);
  const nodes = inPreorder(roots);
  for (let index = nodes.length - 1; index >= 0; index--) sumUp(nodes[index]);
  for (const root of roots) markCriticalPath(root, CLOCK_TOLERANCE_MS);
  const strayLogs: LogRecord[] = [];
  for (const record of withoutPrintedCopies(logs))
    (find(record.spanId ?? '', record.service)?.logs ?? strayLogs).push(record);
  return {
    nodes,
    roots,
    strayLogs,
    time,
    durationMs: all.reduce((end, { endMs }) => Math.max(end, endMs), 0),
  };
}

/** Under `lanner run --otel` a logger may both print a record and export it. Each exported one hides one printed copy. */
function withoutPrintedCopies(logs: LogRecord[]): LogRecord[] {
  const isPrinted = ({ resource }: LogRecord): boolean => 'lanner.run' in resource;
  const keyOf = ({ spanId, service, level, body }: LogRecord): string =>
    JSON.stringify([spanId, service, level, body]);
  const exported = new Map<string, number>();
  for (const key of logs.filter((record) => !isPrinted(record)).map(keyOf))
    exported.set(key, (exported.get(key) ?? 0) + 1);
  return logs.filter((record) => {
    const copies = isPrinted(record) ? exported.get(keyOf(record)) : 0;
    if (copies) exported.set(keyOf(record), copies - 1);
    return !copies;
  });
}

/** Of spans that share an id, as Zipkin's clients and servers do, the one in the asker's own service is meant. */
function finderOf(all: SpanNode[]): (spanId: string, service: string) => SpanNode | undefined {
  const byId = new Map<string, SpanNode>();
  const sharing = new Map<string, SpanNode>();
  for (const node of all) {
    const { spanId, service } = node.span;
    if (byId.has(spanId)) {
      node.warnings.push('sharedId');
      sharing.set(`${spanId} ${service}`, node);
    } else if (spanId) byId.set(spanId, node);
  }
  return (spanId, service) => sharing.get(`${spanId} ${service}`) ?? byId.get(spanId);
}

/** The earliest span of each cycle becomes a root. */
function breakCycles(all: SpanNode[]): void {
  const walkOf = new Map<SpanNode, SpanNode>();
  for (const start of all) {
    let node: SpanNode | undefined = start;
    for (; node && !walkOf.has(node); node = node.parent) walkOf.set(node, start);
    if (!node || walkOf.get(node) !== start) continue;
    let earliest = node;
    let other: SpanNode | undefined = node.parent;
    for (; other && other !== node; other = other.parent)
      if (other.startMs < earliest.startMs) earliest = other;
    earliest.parent = undefined;
    earliest.warnings.push('cycle');
  }
}

function inPreorder(roots: SpanNode[]): SpanNode[] {
  const nodes: SpanNode[] = [];
  const stack = [...roots].reverse();
  for (let node = stack.pop(); node; node = stack.pop()) {
    nodes.push(node);
    for (let index = node.children.length - 1; index >= 0; index--) stack.push(node.children[index]);
  }
  return nodes;
}

/** Its children are done already. */
function sumUp(node: SpanNode): void {
  let [busyMs, reachedMs] = [0, node.startMs];
  for (const child of node.children) {
    const endMs = Math.min(child.endMs, node.endMs);
    busyMs += Math.max(0, endMs - Math.max(child.startMs, reachedMs));
    reachedMs = Math.max(reachedMs, endMs);
    node.descendants += child.descendants + 1;
    node.errorsBelow += child.errorsBelow + Number(child.span.status === 'error');
  }
  node.selfMs = Math.max(0, node.span.durationMs - busyMs);
}
