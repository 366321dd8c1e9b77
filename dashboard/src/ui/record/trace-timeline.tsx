import type { LogRecord } from '@lanner/protocol/api-types';
import { formatElapsed, msBetween } from '@lanner/protocol/traces';
import type { CSSProperties, ReactNode } from 'react';
import { ask } from '../../api/client.ts';
import { useLiveAnswer } from '../../api/use-live-answer.ts';
import { ROW_CHARACTERS, TRACE_RECORDS } from '../../limits.ts';
import { seriesColour } from '../plot/palette.ts';
import { hrefTo, navigate } from '../query/address.ts';
import { useSearch } from '../query/use-search.ts';
import { ALL_TIME } from '../search/time-range.ts';
import { Icon } from '../shell/icon.tsx';
import { Notices } from '../shell/notices.tsx';
import { formatAmount, formatRecords } from '../text/count.ts';
import { oneLine } from '../text/readable.ts';
import { RelatedLine, restAfter } from './related-line.tsx';
import '../plot/palette.css';

/** Over all time, because the rest of the trace may lie outside the range on screen. */
export function TraceLink({ traceId, children }: { traceId: string; children: ReactNode }) {
  return (
    <button
      type="button"
      className="link"
      title="Find all records of this trace"
      onClick={() => navigate({ q: `trace_id:${traceId}`, ...ALL_TIME })}
    >
      {children}
    </button>
  );
}

/** To the record's place in the waterfall, once its trace is known to have spans. */
export function SpanLink({ record, traceId }: { record: LogRecord; traceId: string }) {
  const search = useSearch();
  const { answer, isStale } = useLiveAnswer(
    (...request) => ask('count', ...request),
    { signal: 'traces', q: `trace_id:${traceId}` },
    restAfter(record),
  );
  if (isStale || !answer?.total || !search) return null;
  const place = { trace: traceId, span: record.spanId ?? '', log: record.id };
  return (
    <a className="button quiet span-link" href={hrefTo('traces', { ...search, q: '', ...place })}>
      <Icon name="traces" />
      {record.spanId ? 'Open span' : 'Open waterfall'}
    </a>
  );
}

export function TraceTimeline({ record, traceId }: { record: LogRecord; traceId: string }) {
  const answered = useLiveAnswer(
    (...request) => ask('logs', ...request),
    { q: `trace_id:${traceId}`, order: 'asc', limit: TRACE_RECORDS },
    restAfter(record),
  );
  const { answer } = answered;
  // A record that came through the tail may not be stored yet.
  const records = answer?.records.length === 0 ? [record] : answer?.records;
  return (
    <>
      <Notices {...answered} />
      {records && (
        <Timeline records={records} openId={record.id} isCut={Boolean(answer?.next)}>
          <SpanLink record={record} traceId={traceId} />
          <TraceLink traceId={traceId}>Show in the list</TraceLink>
        </Timeline>
      )}
    </>
  );
}

interface Props {
  /** Oldest first, and at least one. */
  records: LogRecord[];
  openId: string;
  isCut: boolean;
  onOpen?: (record: LogRecord) => void;
  children: ReactNode;
}

/** A lane for each service, from its first record to its last, and under them each record on the same scale. */
export function Timeline({ records, openId, isCut, onOpen, children }: Props) {
  const offsetOf = ({ time }: LogRecord): number => msBetween(records[0].time, time);
  const totalMs = offsetOf(records[records.length - 1]);
  const percent = (ms: number): string => `${totalMs && (ms / totalMs) * 100}%`;
  const stretch = (from: LogRecord, to: LogRecord, lane: number): CSSProperties => ({
    left: percent(offsetOf(from)),
    width: percent(offsetOf(to) - offsetOf(from)),
    color: seriesColour(lane),
  });
  const services = [...new Set(records.map(({ service }) => service))];
  return (
    <>
      <div className="related-bar">
        <b>
          {isCut && 'The first '}
          {formatRecords(records.length)} from {formatAmount(services.length, 'service')} in{' '}
          {formatElapsed(totalMs)}
        </b>
        {children}
      </div>
      <ul className="lanes" aria-label="Services of the trace">
        {services.map((service, lane) => {
          const own = records.filter((record) => record.service === service);
          const [first, last] = [own[0], own[own.length - 1]];
          return (
            <li key={service}>
              <bdi>{oneLine(service, ROW_CHARACTERS)}</bdi>
              <span className="track">
                <span className="stretch" style={stretch(first, last, lane)} />
                {own.map((record) => (
                  <span
                    key={record.id}
                    className="moment"
                    data-level={record.level}
                    data-open={record.id === openId}
                    style={{ left: percent(offsetOf(record)), color: seriesColour(lane) }}
                  />
                ))}
              </span>
              <span>{formatElapsed(offsetOf(last) - offsetOf(first))}</span>
            </li>
          );
        })}
      </ul>
      <ol className="related timeline">
        {records.map((record, index) => (
          <RelatedLine
            key={record.id}
            record={record}
            isCurrent={record.id === openId}
            time={`+${formatElapsed(offsetOf(record))}`}
            hasService
            onOpen={onOpen}
          >
            {/* The wait since the record before, which is where a slow request spent its time. */}
            <span className="track">
              <span
                className="stretch"
                style={stretch(records[index - 1] ?? record, record, services.indexOf(record.service))}
              />
            </span>
          </RelatedLine>
        ))}
      </ol>
    </>
  );
}
