import type { Span } from '@lanner/protocol/api-types';
import {
  conversationOf,
  failureOf,
  formatElapsed,
  meaningOf,
  type SpanNode,
  type TraceTree,
  WARNINGS,
} from '@lanner/protocol/traces';
import { ROW_CHARACTERS } from '../../../limits.ts';
import { given, Part, scopeEntries, TreePart } from '../../../ui/record/parts.tsx';
import { scopeName, spanAttributeName, spanResourceNamer } from '../../../ui/record/query-names.ts';
import { CopyAction } from '../../../ui/shell/copy-action.tsx';
import { Icon } from '../../../ui/shell/icon.tsx';
import { oneLine } from '../../../ui/text/readable.ts';
import { FieldTree } from '../../../ui/tree/field-tree.tsx';
import { LongText } from '../../../ui/tree/long-text.tsx';
import { type Entry, entriesOf } from '../../../ui/tree/tree.ts';
import { Events, Links, Logs, Messages } from './span-lists.tsx';
import './span.css';

interface Props {
  node: SpanNode;
  tree: TraceTree;
  onZoom(): void;
  onClose(): void;
}

/** The details that a query can name. */
const DETAIL_NAMES = new Map([
  ['service', 'service'],
  ['name', 'name'],
  ['kind', 'kind'],
  ['status', 'status'],
]);

/** What matters about a span first, and then all that it holds. */
export function SpanPanel({ node, tree, onZoom, onClose }: Props) {
  const { span, warnings, logs } = node;
  const [meaning, failure] = [meaningOf(span), failureOf(span)];
  const statement = meaning?.facts.find(([label]) => label === 'Statement')?.[1];
  const figures = {
    Duration: span.durationMs,
    Self: node.selfMs,
    'Critical path': node.critical.reduce((sum, [fromMs, toMs]) => sum + toMs - fromMs, 0),
    'Starts at': node.startMs,
  };
  return (
    <aside className="record span-panel" aria-label="Span">
      <header>
        <h2>
          <bdi>{oneLine(span.name, ROW_CHARACTERS) || '(no name)'}</bdi>
        </h2>
        <button
          type="button"
          className="button quiet square"
          aria-label="Zoom to this span"
          title="Zoom to this span (z)"
          onClick={onZoom}
        >
          <Icon name="zoom" />
        </button>
        <CopyAction label="Copy link" caption="Link" icon="link" text={() => location.href} />
        <CopyAction label="Copy JSON" caption="JSON" text={() => JSON.stringify(span, null, 2)} />
        <button type="button" className="button quiet square" aria-label="Close" onClick={onClose}>
          <Icon name="close" />
        </button>
      </header>
      <p className="span-origin">
        <bdi>{oneLine(span.service, ROW_CHARACTERS)}</bdi> · {span.kind}
      </p>
      <div className="record-contents">
        <dl className="span-figures">
          {Object.entries(figures).map(([label, ms]) => (
            <div key={label}>
              <dt>{label}</dt>
              <dd>{formatElapsed(ms)}</dd>
            </div>
          ))}
        </dl>
        {failure && (
          <p className="span-notice failure">
            <LongText text={failure} />
          </p>
        )}
        {warnings.map((warning) => (
          <p key={warning} className="span-notice">
            {WARNINGS[warning]}
          </p>
        ))}
        {meaning && (
          <Part title={meaning.category}>
            {statement && (
              <div className="span-text">
                <LongText text={statement} />
              </div>
            )}
            <FieldTree entries={meaning.facts.filter(([label]) => label !== 'Statement')} />
          </Part>
        )}
        {meaning?.category === 'GenAI' && <Messages conversation={conversationOf(span, logs)} />}
        <Events span={span} />
        <Logs span={span} logs={logs} />
        <Links span={span} tree={tree} />
        <TreePart title="Attributes" entries={entriesOf(span.attributes)} namer={spanAttributeName} />
        <TreePart title="Resource" entries={entriesOf(span.resource)} namer={spanResourceNamer(span)} />
        <TreePart title="Scope" entries={scopeEntries(span.scope)} namer={scopeName} />
        <TreePart title="Details" entries={detailsOf(span)} namer={(path) => DETAIL_NAMES.get(path)} />
      </div>
    </aside>
  );
}

function detailsOf(span: Span): Entry[] {
  return given([
    ['service', span.service],
    ['name', span.name],
    ['kind', span.kind],
    ['status', span.status],
    ['status message', span.statusMessage],
    ['start', span.time],
    ['end', span.endTime],
    ['span id', span.spanId],
    ['parent id', span.parentSpanId],
    ['trace state', span.traceState],
    ['flags', span.flags],
    ['dropped attributes', span.droppedAttributesCount],
    ['dropped events', span.droppedEventsCount],
    ['dropped links', span.droppedLinksCount],
  ]);
}
