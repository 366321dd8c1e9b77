import { useEffect, useState } from 'react';
import { ask } from '../../api/client.ts';
import { followTail } from '../../api/tail.ts';
import { REDRAW_MS, TRACE_HISTORY_RECORDS, TRACE_SPAN_MS } from '../../limits.ts';
import { type Traces, withReadings } from './traces.ts';

export const READINGS = 'device.event:reading';

/** Every board's recent readings: first from storage, and then live. */
export function useTraces(): Traces {
  const [shown, setShown] = useState<Traces>(new Map());
  useEffect(() => {
    const left = new AbortController();
    let traces: Traces = new Map();
    const redraws = setInterval(() => setShown(traces), REDRAW_MS);
    const follow = async (): Promise<void> => {
      const recent = { q: READINGS, since: `${TRACE_SPAN_MS}ms`, limit: TRACE_HISTORY_RECORDS };
      const { records, tail } = await ask('logs', recent, left.signal);
      traces = withReadings(traces, records.reverse());
      const listener = {
        onStep(step: { records: typeof records }) {
          traces = withReadings(traces, step.records);
        },
        // The list of boards says so.
        onLost() {},
      };
      await followTail({ q: READINGS }, tail, listener, left.signal);
    };
    follow().catch(() => {});
    return () => {
      left.abort();
      clearInterval(redraws);
    };
  }, []);
  return shown;
}
