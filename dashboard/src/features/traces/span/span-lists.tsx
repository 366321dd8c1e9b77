/** The parts of a span's panel that are lists. Each draws a few items at first. */

import type { LogRecord, Span } from '@lanner/protocol/api-types';
import { type Conversation, formatElapsed, msBetween, type TraceTree } from '@lanner/protocol/traces';
import { Fragment, type ReactNode, useState } from 'react';
import { useLookup } from '../../../api/use-lookup.ts';
import { CELL_CHARACTERS, DETAIL_ITEMS, ROW_CHARACTERS, SHOWN_STACKS } from '../../../limits.ts';
import { PageLink } from '../../../ui/query/page-link.tsx';
import { messageOf } from '../../../ui/record/line.ts';
import { Part, Stacks } from '../../../ui/record/parts.tsx';
import { separateStacks } from '../../../ui/record/stacks.ts';
import { Icon } from '../../../ui/shell/icon.tsx';
import { formatCount } from '../../../ui/text/count.ts';
import { oneLine } from '../../../ui/text/readable.ts';
import { FieldTree } from '../../../ui/tree/field-tree.tsx';
import { LongText } from '../../../ui/tree/long-text.tsx';
import { entriesOf } from '../../../ui/tree/tree.ts';
import { hrefOfLogs } from '../links/links.tsx';

function ListPart<Item>({
  title,
  items,
  children,
}: {
  title: string;
  items: Item[];
  children(item: Item): ReactNode;
}) {
  const [length, setLength] = useState(DETAIL_ITEMS);
  if (items.length === 0) return null;
  return (
    <Part title={title}>
      {items.slice(0, length).map((item, number) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: items may be alike, and never move
        <Fragment key={number}>{children(item)}</Fragment>
      ))}
      {items.length > length && (
        <button type="button" className="link span-item" onClick={() => setLength(length * 4)}>
          Show more ({formatCount(items.length - length)} left)
        </button>
      )}
    </Part>
  );
}

function Offset({ span, time }: { span: Span; time: string }) {
  const ms = msBetween(span.time, time);
  return <small>{`${ms < 0 ? '−' : '+'}${formatElapsed(Math.abs(ms))}`}</small>;
}

export function Messages({ conversation }: { conversation: Conversation }) {
  return (
    <ListPart title="Messages" items={conversation}>
      {({ role, text }) => (
        <div className="span-text prose">
          <b>{oneLine(role, CELL_CHARACTERS)}</b>
          <LongText text={text} />
        </div>
      )}
    </ListPart>
  );
}

export function Events({ span }: { span: Span }) {
  return (
    <ListPart title="Events" items={span.events}>
      {({ name, time, attributes }) => {
        const { stacks, rest } = separateStacks(entriesOf(attributes), SHOWN_STACKS);
        return (
          <>
            <p className="span-item">
              <Offset span={span} time={time} />{' '}
              <bdi className="clipped">{oneLine(name, ROW_CHARACTERS)}</bdi>
            </p>
            {rest.length > 0 && <FieldTree entries={rest} />}
            <Stacks stacks={stacks} />
          </>
        );
      }}
    </ListPart>
  );
}

export function Logs({ span, logs }: { span: Span; logs: LogRecord[] }) {
  return (
    <ListPart title="Log records" items={logs}>
      {(record) => (
        <a className="span-item" href={hrefOfLogs(span.traceId, record.id)}>
          <Offset span={span} time={record.time} />{' '}
          <span className="level" data-level={record.level}>
            {record.level}
          </span>{' '}
          <bdi className="clipped">{oneLine(messageOf(record), ROW_CHARACTERS)}</bdi>
        </a>
      )}
    </ListPart>
  );
}

/** Those that the span makes, and those that lead to it, which is how a producer finds its consumers. */
export function Links({ span, tree }: { span: Span; tree: TraceTree }) {
  const q = `link:${span.traceId} link_span_id:${span.spanId}`;
  const linking = useLookup('spans', { q, limit: DETAIL_ITEMS });
  const linkTo = ({ traceId, spanId }: Pick<Span, 'traceId' | 'spanId'>, known: Span | undefined) => (
    <PageLink className="span-item" change={{ trace: traceId, span: spanId, log: '' }}>
      <Icon name="link" />
      <bdi className="clipped">
        {known ? oneLine(`${known.service}: ${known.name}`, ROW_CHARACTERS) : `Trace ${traceId}`}
      </bdi>
    </PageLink>
  );
  return (
    <>
      <ListPart title="Links" items={span.links}>
        {(link) => (
          <>
            {linkTo(
              link,
              link.traceId === span.traceId
                ? tree.nodes.find((node) => node.span.spanId === link.spanId)?.span
                : undefined,
            )}
            {entriesOf(link.attributes).length > 0 && <FieldTree entries={entriesOf(link.attributes)} />}
          </>
        )}
      </ListPart>
      <ListPart
        title={linking?.next ? `Linked from (the newest ${DETAIL_ITEMS})` : 'Linked from'}
        items={linking?.records ?? []}
      >
        {(other) => linkTo(other, other)}
      </ListPart>
    </>
  );
}
