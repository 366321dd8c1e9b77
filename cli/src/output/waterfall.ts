/** A trace as text. The figures come first, so that names of any width leave them in line. */

import type { TraceResponse } from '@lanner/protocol/api-types';
import {
  buildTree,
  failureOf,
  formatElapsed,
  meaningOf,
  nodesOf,
  type Row,
  rowsOf,
  type SpanNode,
  WARNINGS,
} from '@lanner/protocol/traces';
import { visible } from '@lanner/sdk/console';
import { formatCount, formatLocalTime } from './format.ts';
import { hasColour } from './stdout.ts';

const BAR_CELLS = 24;
const INDENTED_DEPTH = 16;
const TEXT_CHARACTERS = 160;

const [RED, DIM] = [31, 2];

export function waterfallOf({ traceId, spans, logs }: TraceResponse, listsRepeats: boolean): string {
  const tree = buildTree(spans, logs);
  const cellOf = (ms: number): number =>
    Math.max(0, Math.min(BAR_CELLS - 1, Math.floor((ms / (tree.durationMs || 1)) * BAR_CELLS)));
  const isColoured = hasColour();
  const lines = rowsOf(tree, { isOpen: ({ kind }) => kind === 'span' || listsRepeats, hasLogs: true }).map(
    (row) => {
      const nodes = nodesOf(row);
      const bar = Array<string>(BAR_CELLS).fill(' ');
      if (row.kind === 'log') bar[cellOf(row.startMs)] = '·';
      for (const { startMs, endMs } of nodes) bar.fill('█', cellOf(startMs), cellOf(endMs) + 1);
      const figures = [({ span }: SpanNode) => span.durationMs, ({ selfMs }: SpanNode) => selfMs].map(
        (figure) =>
          (nodes.length > 0
            ? formatElapsed(nodes.reduce((sum, node) => sum + figure(node), 0))
            : ''
          ).padStart(9),
      );
      const indent =
        '  '.repeat(Math.min(row.depth, INDENTED_DEPTH)) +
        (row.depth > INDENTED_DEPTH ? `(${row.depth}) ` : '');
      const line = `${figures.join('')}  │${bar.join('')}│ ${indent}${labelOf(row)}`;
      const isBad =
        row.kind === 'log'
          ? /error|fatal/.test(row.record.level)
          : nodes.some(({ span }) => span.status === 'error');
      const colour = isBad ? RED : row.kind === 'log' && DIM;
      return isColoured && colour ? `\x1b[${colour}m${line}\x1b[0m` : line;
    },
  );
  const errors = spans.filter(({ status }) => status === 'error').length;
  const facts = [
    formatLocalTime(Date.parse(tree.time)),
    formatElapsed(tree.durationMs),
    formatCount(spans.length, 'span'),
    ...(errors > 0 ? [formatCount(errors, 'error')] : []),
    ...(logs.length > 0 ? [formatCount(logs.length, 'log record')] : []),
  ];
  return [`Trace ${traceId}: ${facts.join(', ')}`, '', ` Duration${'Self'.padStart(9)}`, ...lines, ''].join(
    '\n',
  );
}

function oneLine(text: string): string {
  const line = text.slice(0, 4 * TEXT_CHARACTERS).replace(/\s+/g, ' ');
  return visible(line.length > TEXT_CHARACTERS ? `${line.slice(0, TEXT_CHARACTERS)}…` : line);
}

function labelOf(row: Row): string {
  if (row.kind === 'log') {
    const { level, body, bodyMessage = typeof body === 'string' ? body : JSON.stringify(body) } = row.record;
    return `${level.toUpperCase()} ${oneLine(bodyMessage)}`;
  }
  const { span, warnings } = row.kind === 'span' ? row.node : row.nodes[0];
  const parts = [
    `[${oneLine(span.service)}] ${oneLine(span.name)}`,
    oneLine(meaningOf(span)?.headline ?? ''),
  ];
  if (row.kind === 'span') {
    const failure = failureOf(span);
    parts.push(
      failure ? `✗ ${oneLine(failure)}` : '',
      ...warnings.map((warning) => `(${WARNINGS[warning]})`),
    );
  } else {
    const errors = row.nodes.reduce(
      (sum, node) => sum + node.errorsBelow + Number(node.span.status === 'error'),
      0,
    );
    parts[0] = `${formatCount(row.nodes.length)} × ${parts[0]}`;
    parts.push(errors > 0 ? `✗ ${formatCount(errors, 'error')}` : '');
  }
  return parts.filter(Boolean).join('  ');
}
