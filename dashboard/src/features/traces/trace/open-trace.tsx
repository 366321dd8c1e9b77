import type { TraceResponse } from '@lanner/protocol/api-types';
import { type ReactNode, useEffect, useState } from 'react';
import { ask, Refusal } from '../../../api/client.ts';
import { useLiveAnswer } from '../../../api/use-live-answer.ts';
import { CELL_CHARACTERS, SETTLING_MS, SETTLING_REST_MS, TRACE_RECORDS } from '../../../limits.ts';
import { TopBar } from '../../../ui/nav/top-bar.tsx';
import { navigate } from '../../../ui/query/address.ts';
import { Timeline } from '../../../ui/record/trace-timeline.tsx';
import { Notices } from '../../../ui/shell/notices.tsx';
import { useShortcuts } from '../../../ui/shell/use-shortcuts.ts';
import { oneLine } from '../../../ui/text/readable.ts';
import { BackLink, CLOSED, hrefOfLogs } from '../links/links.tsx';
import { TraceView } from './trace-view.tsx';
import './trace.css';

/** It keeps asking while spans may still be on their way: for a trace that is new, or that has not come at all. */
export function OpenTrace({ traceId }: { traceId: string }) {
  const [isSettled, setSettled] = useState(false);
  const [last, setLast] = useState<TraceResponse | { missing: string }>();
  const answered = useLiveAnswer(
    async (_parameters, ...rest) => {
      const found = await ask(`traces/${encodeURIComponent(traceId)}`, {}, ...rest).catch(
        (error: unknown) => {
          if (error instanceof Refusal && error.isNotFound) return { missing: error.message };
          throw error;
        },
      );
      // A trace that has not grown keeps its identity, so that nothing is worked out or drawn again.
      setLast((before) => (before && sizeOf(before) === sizeOf(found) ? before : found));
      setSettled('spans' in found && Date.now() - newestMsOf(found) > SETTLING_MS);
      return 'spans' in found ? found : undefined;
    },
    isSettled ? undefined : { traceId },
    SETTLING_REST_MS,
  );
  const trace = last && 'spans' in last ? last : undefined;
  const notices = (
    <Notices answer={trace} delay={answered.delay} refusal={answered.refusal}>
      {trace?.truncated && (
        <p>This trace is too large to show whole. These are its earliest spans and log records.</p>
      )}
    </Notices>
  );
  if (trace && trace.spans.length > 0) return <TraceView trace={trace} notices={notices} />;
  return (
    <WithoutSpans traceId={traceId} isBusy={!last && !answered.refusal}>
      {notices}
      {last && 'missing' in last && (
        <div className="nothing-found">
          <h2>No such trace</h2>
          <p>{last.missing}</p>
        </div>
      )}
      {trace && (
        <div className="logs-only">
          <Timeline
            records={trace.logs.slice(0, TRACE_RECORDS)}
            openId=""
            isCut={trace.logs.length > TRACE_RECORDS}
            onOpen={({ id }) => location.assign(hrefOfLogs(trace.traceId, id))}
          >
            This trace has log records, and no spans.
          </Timeline>
        </div>
      )}
    </WithoutSpans>
  );
}

function WithoutSpans({
  traceId,
  isBusy,
  children,
}: {
  traceId: string;
  isBusy: boolean;
  children: ReactNode;
}) {
  useShortcuts({ Escape: () => navigate(CLOSED) });
  useEffect(() => {
    document.title = 'Trace · Lanner';
  }, []);
  return (
    <>
      <TopBar page="traces">
        <BackLink />
        <h2 className="trace-title">
          <bdi className="clipped">{oneLine(traceId, CELL_CHARACTERS)}</bdi>
        </h2>
      </TopBar>
      <main className="searching" aria-busy={isBusy}>
        {children}
      </main>
    </>
  );
}

function sizeOf(found: TraceResponse | { missing: string }): number {
  return 'spans' in found ? found.spans.length + found.logs.length : 0;
}

function newestMsOf({ spans, logs }: TraceResponse): number {
  const times = [...spans.map(({ endTime }) => endTime), ...logs.map(({ time }) => time)];
  return times.reduce((newest, time) => Math.max(newest, Date.parse(time)), 0);
}
