import type { LogRecord } from '@lanner/protocol/api-types';
import { formatElapsed, msBetween } from '@lanner/protocol/traces';
import type { CSSProperties, ReactNode } from 'react';
import { ask } from '../../../api/client.ts';
import { useLiveAnswer } from '../../../api/use-live-answer.ts';
import { ROW_CHARACTERS, TRACE_RECORDS } from '../../../limits.ts';
import { seriesColour } from '../../../ui/plot/palette.ts';
import { navigate } from '../../../ui/query/address.ts';
import { ALL_TIME } from '../../../ui/search/time-range.ts';
import { Notices } from '../../../ui/shell/notices.tsx';
import { formatAmount, formatRecords } from '../../../ui/text/count.ts';
import { oneLine } from '../../../ui/text/readable.ts';
import { RelatedLine, restAfter } from './related-line.tsx';
import '../../../ui/plot/palette.css';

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
  children: ReactNode;
}

/** A lane for each service, from its first record to its last, and under them each record on the same scale. */
function Timeline({ records, openId, isCut, children }: Props) {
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
