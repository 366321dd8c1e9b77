import type { JsonValue } from '@lanner/protocol/api-types';
import type { TraceTree } from '@lanner/protocol/traces';
import { messageOf } from '../../../ui/record/line.ts';
import { type Place, placeOf } from './use-waterfall.ts';

/** Names are in it too, as `name=value`. */
function textsIn(value: JsonValue, name = ''): string[] {
  if (typeof value !== 'object' || value === null) return [`${name}=${value}`];
  return Object.entries(value).flatMap(([key, inner]) => textsIn(inner, Array.isArray(value) ? name : key));
}

const texts = new WeakMap<object, string>();

/** The spans and log records that hold every word that is typed, in any case, from the top of the waterfall. */
export function findIn(tree: TraceTree, typed: string, hasLogs: boolean): Place[] {
  const words = typed.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return [];
  const holdsAll = (item: object, parts: () => (string | undefined)[]): boolean => {
    const text = texts.get(item) ?? parts().join('\n').toLowerCase();
    texts.set(item, text);
    return words.every((word) => text.includes(word));
  };
  const logsOf = (logs: TraceTree['strayLogs'], node: Place['node']): Place[] =>
    (hasLogs ? logs : [])
      .filter((record) => holdsAll(record, () => [messageOf(record), ...textsIn(record.attributes)]))
      .map(({ id }) => ({ key: `log ${id}`, node }));
  const ofSpans = tree.nodes.flatMap((node) => {
    const { service, name, spanId, statusMessage, attributes, events } = node.span;
    const inEvents = () => events.flatMap((event) => [event.name, ...textsIn(event.attributes)]);
    const isMatch = holdsAll(node.span, () => [
      service,
      name,
      spanId,
      statusMessage,
      ...textsIn(attributes),
      ...inEvents(),
    ]);
    return [...(isMatch ? [placeOf(node)] : []), ...logsOf(node.logs, node)];
  });
  return [...ofSpans, ...logsOf(tree.strayLogs, undefined)];
}
