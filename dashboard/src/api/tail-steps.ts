import type { LogRecord, TailEvents } from '@lanner/collector/api-types';

/** All that matched up to `position`, since the step before. A heartbeat is a step with nothing in it. */
export interface TailStep {
  records: LogRecord[];
  skipped: number;
  position: string;
}

/**
 * Returns a function that takes the text of one tail connection, cut anywhere, and gives the steps it completes.
 * A step counts only once its id has come, because after a break the collector sends it again whole.
 * https://html.spec.whatwg.org/multipage/server-sent-events.html#event-stream-interpretation
 */
export function tailStepReader(): (text: string) => TailStep[] {
  let unfinishedLine = '';
  let event = '';
  let step: TailStep = { records: [], skipped: 0, position: '' };

  const takeData = (json: string): void => {
    if (event === 'logs') step.records = step.records.concat(JSON.parse(json) as TailEvents['logs']);
    if (event === 'skipped') step.skipped += (JSON.parse(json) as TailEvents['skipped']).count;
  };

  return (text) => {
    const lines = text.split('\n');
    lines[0] = unfinishedLine + lines[0];
    unfinishedLine = lines.pop() ?? '';
    const steps = [];
    for (const line of lines) {
      if (line.startsWith('event: ')) event = line.slice('event: '.length);
      else if (line.startsWith('data: ')) takeData(line.slice('data: '.length));
      else if (line.startsWith('id: ')) {
        steps.push({ ...step, position: line.slice('id: '.length) });
        step = { records: [], skipped: 0, position: '' };
      }
    }
    return steps;
  };
}
