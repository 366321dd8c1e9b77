import type { TraceSummary } from '@lanner/protocol/api-types';
import { formatElapsed } from '@lanner/protocol/traces';
import { useRef, useState } from 'react';
import { CELL_CHARACTERS, LISTED_TRACES, MAX_LISTED_TRACES, ROW_CHARACTERS } from '../../../limits.ts';
import { PageLink } from '../../../ui/query/page-link.tsx';
import { useShortcuts } from '../../../ui/shell/use-shortcuts.ts';
import { formatAmount, formatCount } from '../../../ui/text/count.ts';
import { oneLine } from '../../../ui/text/readable.ts';
import { formatTime, useZone } from '../../../ui/text/time.ts';

/** While the pointer or the keyboard is in it, the list holds still, so that a click meets the row that was aimed at. */
export function TraceList({
  traces: latest,
  onMore,
}: {
  traces: TraceSummary[];
  onMore: (() => void) | undefined;
}) {
  const list = useRef<HTMLDivElement>(null);
  const zone = useZone();
  const [held, setHeld] = useState<TraceSummary[]>();
  // More rows are what the reader asked for, and move none.
  const traces = held && latest.length <= Math.max(held.length, LISTED_TRACES) ? held : latest;
  const settle = (isPointedAt: boolean): void => {
    const isRead =
      isPointedAt || list.current?.querySelector(':focus-visible') || (list.current?.scrollTop ?? 0) > 0;
    setHeld(isRead ? traces : undefined);
  };
  const move = (by: number): void => {
    const links = [...(list.current?.querySelectorAll('a') ?? [])];
    const from = links.findIndex((link) => link.matches(':focus'));
    links[Math.max(0, from + by)]?.focus();
    setHeld(traces);
  };
  useShortcuts({ j: () => move(1), k: () => move(-1) });
  const longestMs = Math.max(...traces.map(({ durationMs }) => durationMs)) || 1;
  const isBehind = traces !== latest && JSON.stringify(traces) !== JSON.stringify(latest);
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it only notices the pointer
    <div
      ref={list}
      className="trace-list"
      onMouseMove={() => settle(true)}
      onMouseLeave={() => settle(false)}
      onBlur={() => settle(false)}
    >
      <table>
        <thead>
          <tr>
            <th scope="col">Time</th>
            <th scope="col">
              Trace
              {isBehind && (
                <button type="button" className="link" onClick={() => setHeld(latest)}>
                  Show new traces
                </button>
              )}
            </th>
            <th scope="col">Spans</th>
            <th scope="col">Duration</th>
          </tr>
        </thead>
        <tbody>
          {traces.map(({ traceId, time, service, name, services, spans, errors, durationMs }) => (
            <tr key={traceId} data-failed={errors > 0}>
              <td>
                <time dateTime={time}>{formatTime(Date.parse(time), zone)}</time>
              </td>
              <td>
                <PageLink change={{ trace: traceId }}>
                  <bdi className="trace-service">{oneLine(service, CELL_CHARACTERS)}</bdi>{' '}
                  <bdi className="clipped">{oneLine(name, ROW_CHARACTERS) || '(no name)'}</bdi>{' '}
                  {errors > 0 && <span className="error-count">{formatAmount(errors, 'error')}</span>}{' '}
                  <bdi className="clipped trace-others">
                    {oneLine(services.filter((other) => other !== service).join(', '), ROW_CHARACTERS)}
                  </bdi>
                </PageLink>
              </td>
              <td>{formatCount(spans)}</td>
              <td>
                <span
                  className="duration-bar"
                  style={{ width: `calc((100% - 84px) * ${durationMs / longestMs})` }}
                />
                {formatElapsed(durationMs)}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {onMore && (
        <button type="button" className="link list-foot" onClick={onMore}>
          Show more
        </button>
      )}
      {traces.length === MAX_LISTED_TRACES && (
        <p className="list-foot">
          These are the first {formatCount(MAX_LISTED_TRACES)}. Narrow the search to see others.
        </p>
      )}
    </div>
  );
}
