import type { LogRecord } from '@lanner/protocol/api-types';
import { memo, type ReactNode } from 'react';
import { ROW_CHARACTERS, SHOWN_STACKS } from '../../../limits.ts';
import { useParameter } from '../../../ui/query/address.ts';
import { CopyAction } from '../../../ui/shell/copy-action.tsx';
import { Icon } from '../../../ui/shell/icon.tsx';
import { oneLine, textOf } from '../../../ui/text/readable.ts';
import { FieldTree, nameOf } from '../../../ui/tree/field-tree.tsx';
import { LongText } from '../../../ui/tree/long-text.tsx';
import { type Entry, entriesOf, type TreeRow } from '../../../ui/tree/tree.ts';
import { attributeName, bodyNamer, resourceNamer, scopeName } from './query-names.ts';
import { StackTrace } from './stack-trace.tsx';
import { separateStacks } from './stacks.ts';
import { TraceLink } from './trace-timeline.tsx';
import { ValueActions } from './value-actions.tsx';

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
  const scopeEntries = given([
    ['name', scope.name],
    ['version', scope.version],
  ]);
  if (entriesOf(scope.attributes).length > 0) scopeEntries.push(['attributes', scope.attributes]);
  const bodyEntries = Array.isArray(body) ? [] : entriesOf(body);
  const isTree = bodyEntries.length > 0 || entriesOf(bodyFields ?? {}).length > 0;
  const heading = isTree ? (bodyMessage ?? null) : body;

  const tree = (title: string, entries: Entry[], namer: (path: string) => string | undefined) => {
    const actionsFor = (row: TreeRow) => {
      const name = namer(row.path);
      return name && <ValueActions record={record} name={name} label={nameOf(row)} value={row.value} />;
    };
    if (entries.length === 0) return null;
    return (
      <Part title={title}>
        <FieldTree entries={entries} actionsFor={actionsFor} />
      </Part>
    );
  };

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
        </p>
      )}
      {tree('Body', bodyFields ? inBody.rest : bodyEntries, bodyNamer(record))}
      {stacks.length > 0 && (
        <Part title="Stack trace">
          {stacks.map(({ path, text, isCause }, number) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: two fields may share a path
            <div key={number} className="stack">
              <p>
                {isCause && <b>Caused by </b>}
                <bdi>{oneLine(path, ROW_CHARACTERS)}</bdi>
                <CopyAction label={`Copy ${oneLine(path, ROW_CHARACTERS)}`} text={() => text} />
              </p>
              <StackTrace text={text} />
            </div>
          ))}
        </Part>
      )}
      {tree('Attributes', rest, attributeName)}
      {tree('Resource', entriesOf(record.resource), resourceNamer(record))}
      {tree('Scope', scopeEntries, scopeName)}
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

function Part({ title, children }: { title: string; children: ReactNode }) {
  return (
    <details className="record-part" open>
      <summary>
        <Icon name="chevron" />
        {title}
      </summary>
      {children}
    </details>
  );
}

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

/** In OTLP, zero and the empty string mean that a field was not set. */
function given(fields: [string, string | number | undefined][]): Entry[] {
  return fields.flatMap(([name, value]): Entry[] => (value ? [[name, value]] : []));
}
