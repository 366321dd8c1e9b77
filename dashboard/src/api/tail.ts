import type { LogRecord, TailEvents } from '@lanner/protocol/api-types';
import { TAIL_RECORDS_PER_SECOND } from '../limits.ts';
import type { Parameters } from './client.ts';
import type { EventStep } from './event-steps.ts';
import { followEvents } from './event-stream.ts';

/** All that matched since the step before. A heartbeat is a step with nothing in it. */
export interface TailStep {
  records: LogRecord[];
  skipped: number;
}

export interface TailListener {
  onStep(step: TailStep): void;
  /** The next step says that the connection is back. */
  onLost(reason: string): void;
}

/** Gives every step after the position `after` once, across lost connections, until `signal` aborts. */
export function followTail(
  filter: Parameters,
  after: string,
  listener: TailListener,
  signal: AbortSignal,
): Promise<void> {
  let position = after;
  const onStep = ({ events, id }: EventStep): void => {
    const step: TailStep = { records: [], skipped: 0 };
    for (const [name, json] of events) {
      if (name === 'logs') step.records = step.records.concat(JSON.parse(json) as TailEvents['logs']);
      if (name === 'skipped') step.skipped += (JSON.parse(json) as TailEvents['skipped']).count;
    }
    position = id;
    listener.onStep(step);
  };
  const parameters = (): Parameters => ({ ...filter, after: position, rate: TAIL_RECORDS_PER_SECOND });
  return followEvents('tail', { parameters, onStep, onLost: listener.onLost }, signal);
}
