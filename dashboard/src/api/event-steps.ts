/** The events up to an id, which is where a reader that has had them resumes. A heartbeat has no events. */
export interface EventStep {
  events: [name: string, data: string][];
  id: string;
}

/**
 * Returns a function that takes the text of one connection, cut anywhere, and gives the steps it completes.
 * A step counts only once its id has come, because after a break the collector sends it again whole.
 * https://html.spec.whatwg.org/multipage/server-sent-events.html#event-stream-interpretation
 */
export function eventStepReader(): (text: string) => EventStep[] {
  let unfinishedLine = '';
  let name = '';
  const events: EventStep['events'] = [];
  return (text) => {
    const lines = text.split('\n');
    lines[0] = unfinishedLine + lines[0];
    unfinishedLine = lines.pop() ?? '';
    const steps = [];
    for (const line of lines) {
      if (line.startsWith('event: ')) name = line.slice('event: '.length);
      else if (line.startsWith('data: ')) events.push([name, line.slice('data: '.length)]);
      else if (line.startsWith('id: '))
        steps.push({ events: events.splice(0), id: line.slice('id: '.length) });
    }
    return steps;
  };
}
