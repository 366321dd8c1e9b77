import type { LogRecord } from '@lanner/collector/api-types';
import { memo } from 'react';
import { ROW_CHARACTERS } from '../limits.ts';
import { ALL_TIME } from '../search/time-range.ts';
import { navigate } from '../search/use-search.ts';
import { CopyButton } from '../shell/copy-button.tsx';
import { Icon } from '../shell/icon.tsx';
import { oneLine, textOf } from '../text/readable.ts';
import { formatLocal } from '../text/time.ts';
import { FieldList } from './field-list.tsx';
import { type Field, fieldsOf, isStackTrace } from './fields.ts';
import { LongText } from './long-text.tsx';
import { StackTrace } from './stack-trace.tsx';
import './record.css';

export function RecordPanel({ record, onClose }: { record: LogRecord; onClose(): void }) {
  return (
    <aside className="record" aria-label="Record">
      <header>
        <span className="level" data-level={record.level}>
          {record.level}
        </span>
        <h2>{oneLine(record.service, ROW_CHARACTERS)}</h2>
        <CopyButton label="Copy JSON" text={() => JSON.stringify(record, null, 2)} />
        <button type="button" className="button quiet square" aria-label="Close" onClick={onClose}>
          <Icon name="close" />
        </button>
      </header>
      <Contents key={record.id} record={record} />
    </aside>
  );
}

const Contents = memo(function Contents({ record }: { record: LogRecord }) {
  const { body, traceId, scope } = record;
  const attributes = [...fieldsOf(record.attributes)];
  const scopeFields = given([
    ['name', scope.name],
    ['version', scope.version],
  ]);
  return (
    <div className="record-contents">
      <time dateTime={record.time}>{formatLocal(Date.parse(record.time))}</time>
      {body !== null && (
        <div className="record-body">
          <LongText text={textOf(body, 2)} />
        </div>
      )}
      {traceId && (
        <section>
          <h3>Trace</h3>
          {/* The rest of the trace may lie outside the range on screen. */}
          <button
            type="button"
            className="link trace-id"
            title="Find all records of this trace"
            onClick={() => navigate({ q: `trace_id:${traceId}`, ...ALL_TIME })}
          >
            {traceId}
          </button>
        </section>
      )}
      {attributes.filter(isStackTrace).map(([path, text], number) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: two fields may share a path
        <section key={number}>
          <h3>{oneLine(path, ROW_CHARACTERS)}</h3>
          <StackTrace text={textOf(text)} />
        </section>
      ))}
      <FieldList title="Attributes" fields={attributes.filter((field) => !isStackTrace(field))} />
      <FieldList title="Resource" fields={[...fieldsOf(record.resource)]} />
      <FieldList title="Scope" fields={[...scopeFields, ...fieldsOf(scope.attributes)]} />
      <FieldList title="Details" fields={detailsOf(record)} />
    </div>
  );
});

function detailsOf(record: LogRecord): Field[] {
  return given([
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
function given(fields: [string, string | number | undefined][]): Field[] {
  return fields.flatMap(([name, value]): Field[] => (value ? [[name, value]] : []));
}
