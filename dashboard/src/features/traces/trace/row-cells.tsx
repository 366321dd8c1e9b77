import {
  failureOf,
  formatElapsed,
  type GroupRow,
  type LogRow,
  meaningOf,
  msBetween,
  nodesOf,
  type Row,
  type SpanNode,
  type SpanRow,
  type TraceTree,
  WARNINGS,
} from '@lanner/protocol/traces';
import type { CSSProperties } from 'react';
import { CELL_CHARACTERS, DETAIL_ITEMS, DRAWN_SPANS, ROW_CHARACTERS } from '../../../limits.ts';
import { messageOf } from '../../../ui/record/line.ts';
import { Icon } from '../../../ui/shell/icon.tsx';
import { formatAmount, formatCount } from '../../../ui/text/count.ts';
import { oneLine } from '../../../ui/text/readable.ts';
import { type Period, percentIn } from './ruler.tsx';

/** How all rows of a trace are drawn. */
export interface Look {
  traceId: string;
  tree: TraceTree;
  period: Period;
  colours: Map<string, string>;
  showsPath: boolean;
  /** The keys of what was found, while something is typed. */
  matched: Set<string> | undefined;
}

interface Props<Shown extends Row = Row> {
  row: Shown;
  look: Look;
  /** Undefined when there is nothing under it. */
  isOpen: boolean | undefined;
  onToggle(): void;
}

/** Deeper rows say their depth, and are indented no further. */
const INDENTED_DEPTH = 14;

const sum = (nodes: SpanNode[], figure: (node: SpanNode) => number): number =>
  nodes.reduce((total, node) => total + figure(node), 0);

export function RowCells({ row, look, isOpen, onToggle }: Props) {
  const { matched } = look;
  const nodes = nodesOf(row);
  const isFound = matched && (matched.has(row.key) || nodes.some(({ span }) => matched.has(span.id)));
  return (
    <>
      <span
        className="row-name"
        data-found={isFound}
        style={{ '--depth': Math.min(row.depth, INDENTED_DEPTH) } as CSSProperties}
      >
        {row.depth > INDENTED_DEPTH && <small className="row-depth">{formatCount(row.depth)}</small>}
        <span
          className="row-fold"
          aria-hidden="true"
          onClick={(event) => {
            if (isOpen === undefined) return;
            event.stopPropagation();
            onToggle();
          }}
        >
          {isOpen !== undefined && <Icon name="chevron" />}
        </span>
        {row.kind === 'log' ? <LogName row={row} /> : <SpanName row={row} look={look} isOpen={isOpen} />}
      </span>
      <span className="row-track">
        {row.kind === 'log' ? (
          <Moment ms={row.startMs} level={row.record.level} look={look} />
        ) : (
          <Bars nodes={nodes} look={look} isOpen={isOpen} />
        )}
      </span>
      <span>
        {row.kind === 'log'
          ? `+${formatElapsed(row.startMs)}`
          : formatElapsed(sum(nodes, ({ span }) => span.durationMs))}
      </span>
      <span>{row.kind !== 'log' && formatElapsed(sum(nodes, ({ selfMs }) => selfMs))}</span>
    </>
  );
}

function LogName({ row: { record } }: { row: LogRow }) {
  const message = oneLine(messageOf(record), ROW_CHARACTERS);
  return (
    <>
      <span className="level" data-level={record.level}>
        {record.level}
      </span>{' '}
      <bdi className="clipped row-message" title={message}>
        {message}
      </bdi>
    </>
  );
}

function SpanName({ row, look, isOpen }: Omit<Props<SpanRow | GroupRow>, 'onToggle'>) {
  const nodes = nodesOf(row);
  const [{ span, warnings, parent }] = nodes;
  const isGroup = row.kind === 'group';
  const failure = isGroup ? undefined : failureOf(span);
  const headline = oneLine(failure ?? meaningOf(span)?.headline ?? '', ROW_CHARACTERS);
  const hiddenErrors = isOpen
    ? 0
    : sum(nodes, (node) => node.errorsBelow + Number(isGroup && node.span.status === 'error'));
  const hiddenSpans = isOpen || isGroup ? 0 : nodes[0].descendants;
  const warning = isGroup ? '' : warnings.map((each) => WARNINGS[each]).join(' ');
  return (
    <>
      <span className="row-colour" style={{ background: look.colours.get(span.service) }} />
      {isGroup && <b className="row-count">{formatCount(nodes.length)} ×</b>}{' '}
      {span.service !== parent?.span.service && (
        <bdi className="clipped row-service">{oneLine(span.service, CELL_CHARACTERS)}</bdi>
      )}{' '}
      <bdi className="clipped row-title" data-failed={!isGroup && span.status === 'error'}>
        {oneLine(span.name, ROW_CHARACTERS) || '(no name)'}
      </bdi>{' '}
      {warning && (
        <span className="row-warning" role="img" aria-label={warning} title={warning}>
          <Icon name="warning" />
        </span>
      )}
      {hiddenSpans > 0 && <small className="row-count">+{formatCount(hiddenSpans)}</small>}{' '}
      {hiddenErrors > 0 && <span className="error-count">{formatAmount(hiddenErrors, 'error')}</span>}{' '}
      <bdi className="clipped row-headline" data-failed={failure !== undefined} title={headline}>
        {failure !== undefined && '✗ '}
        {headline}
      </bdi>
    </>
  );
}

/** Cut to the period, since a browser cannot lay out a bar that a deep zoom makes millions of pixels wide. */
function extentOf(period: Period, fromMs: number, toMs: number): CSSProperties {
  const [left, right] = [percentIn(period, fromMs), percentIn(period, toMs)];
  if (right < 0 || left > 100) return { display: 'none' };
  return {
    left: `min(${Math.max(0, left)}%, 100% - 2px)`,
    width: `${Math.min(100, right) - Math.max(0, left)}%`,
  };
}

function Bars({ nodes, look, isOpen }: { nodes: SpanNode[]; look: Look; isOpen: boolean | undefined }) {
  const { period, tree, colours, showsPath } = look;
  const inView = nodes.filter(({ startMs, endMs }) => endMs >= period[0] && startMs <= period[1]);
  const every = Math.ceil(inView.length / DRAWN_SPANS);
  const drawn = inView.filter((_, number) => number % every === 0);
  // A folded span stands for the path through all that is under it.
  const path = drawn.flatMap((node) =>
    isOpen === false &&
    (node.critical.length > 0 || node.children.some(({ critical }) => critical.length > 0))
      ? [[node.startMs, node.endMs]]
      : node.critical,
  );
  return (
    <>
      {drawn.map(({ span, startMs, endMs }) => (
        <span
          key={span.id}
          className="span-bar"
          data-failed={span.status === 'error'}
          style={{ ...extentOf(period, startMs, endMs), color: colours.get(span.service) }}
        />
      ))}
      {showsPath &&
        path
          .slice(0, DRAWN_SPANS)
          .map(([fromMs, toMs]) => (
            <span key={fromMs} className="critical" style={extentOf(period, fromMs, toMs)} />
          ))}
      {nodes.length === 1 &&
        nodes[0].span.events.slice(0, DETAIL_ITEMS).map(({ name, time }, number) => (
          <Moment
            // biome-ignore lint/suspicious/noArrayIndexKey: events may be alike, and never move
            key={number}
            ms={msBetween(tree.time, time)}
            level={name === 'exception' ? 'error' : 'debug'}
            title={name}
            look={look}
          />
        ))}
    </>
  );
}

function Moment({ ms, level, title = '', look }: { ms: number; level: string; title?: string; look: Look }) {
  const percent = percentIn(look.period, ms);
  if (percent < -1 || percent > 101) return null;
  return (
    <span
      className="row-moment"
      data-level={level}
      title={oneLine(title, CELL_CHARACTERS)}
      style={{ left: `${percent}%` }}
    />
  );
}
