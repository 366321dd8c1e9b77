import type { LogRecord } from '@lanner/protocol/api-types';
import { memo } from 'react';
import { SHOWN_STACKS } from '../../limits.ts';
import { useParameter } from '../query/address.ts';
import { textOf } from '../text/readable.ts';
import { LongText } from '../tree/long-text.tsx';
import { type Entry, entriesOf } from '../tree/tree.ts';
import { given, Part, Stacks, scopeEntries, TreePart } from './parts.tsx';
import { attributeName, bodyNamer, resourceNamer, scopeName } from './query-names.ts';
import { separateStacks } from './stacks.ts';
import { SpanLink, TraceLink } from './trace-timeline.tsx';

/** The details that a query can name. */
const DETAIL_NAMES = new Map([
  ['service', 'service'],
  ['level', 'level'],
  ['event', 'event'],
  ['span id', 'span_id'],
]);

/** All that a record holds. */
export const RecordFields = memo(function RecordFields({ record }: { record: LogRecord }) {
  const q = useParameter('q');
  const { body, bodyFields, bodyMessage, traceId, scope } = record;
  const { stacks: ofAttributes, rest } = separateStacks(entriesOf(record.attributes), SHOWN_STACKS);
  const inBody = separateStacks(entriesOf(bodyFields ?? {}), SHOWN_STACKS - ofAttributes.length);
  const stacks = [...inBody.stacks, ...ofAttributes];
  const bodyEntries = Array.isArray(body) ? [] : entriesOf(body);
  const isTree = bodyEntries.length > 0 || entriesOf(bodyFields ?? {}).length > 0;
  const heading = isTree ? (bodyMessage ?? null) : body;

  const tree = (title: string, entries: Entry[], namer: (path: string) => string | undefined) => (
    <TreePart title={title} entries={entries} namer={namer} chartOf={record.service} />
  );

  return (
    <>
      {heading !== null && (
        <div className="record-body">
          <LongText text={textOf(heading, 2)} highlight={q} />
        </div>
      )}
      {traceId && (
        <p className="record-trace">
          Trace <TraceLink traceId={traceId}>{traceId}</TraceLink>
          <SpanLink record={record} traceId={traceId} />
        </p>
      )}
      {tree('Body', bodyFields ? inBody.rest : bodyEntries, bodyNamer(record))}
      {stacks.length > 0 && (
        <Part title="Stack trace">
          <Stacks stacks={stacks} />
        </Part>
      )}
      {tree('Attributes', rest, attributeName)}
      {tree('Resource', entriesOf(record.resource), resourceNamer(record))}
      {tree('Scope', scopeEntries(scope), scopeName)}
      {bodyFields && isTree && (
        <Part title="Body as sent">
          <div className="record-body">
            <LongText text={textOf(body)} highlight={q} />
          </div>
        </Part>
      )}
      {tree('Details', detailsOf(record), (path) => DETAIL_NAMES.get(path))}
    </>
  );
});

function detailsOf(record: LogRecord): Entry[] {
  return given([
    ['service', record.service],
    ['level', record.level],
    ['time', record.time],
    ['observed time', record.observedTime],
    ['severity text', record.severityText],
    ['severity number', record.severityNumber],
    ['event', record.eventName],
    ['span id', record.spanId],
    ['flags', record.flags],
    ['dropped attributes', record.droppedAttributesCount],
    ['record id', record.id],
  ]);
}
