/** An export or an API's answer is often one document with a list of events in it. */

import { type Fields, mergeFields, noFields } from '../fields/entry.ts';
import { messageOfFields, valueAt } from '../fields/fields.ts';
import { isObject, stringifyJson } from '../fields/json.ts';
import { planFor } from '../fields/names.ts';

/** CloudWatch and CloudTrail, Azure, Google Cloud, Elasticsearch, Datadog, Lanner's own API, and the usual words. */
const LISTS = 'events logEvents Records records value entries hits.hits data logs items results messages'
  .split(' ')
  .map((path) => path.split('.'));

/** More than this beside the list is not repeated on every event, and goes with the first alone. */
const MAX_SHARED_LENGTH = 1024;

/** The events, each with what the document says beside them. Undefined for a document that is itself one event. */
export function eventsIn(document: Fields): Fields[] | undefined {
  const own = Object.keys(document).filter((key) => Array.isArray(document[key]));
  if ((own.length === 0 && !document.hits) || messageOfFields(document) !== undefined) return undefined;
  // Under any other name, a list may be one event's own data.
  const isEvent = planFor(Object.keys(document)).time.length > 0;
  for (const path of [...LISTS, ...own.map((key) => [key])]) {
    const list = valueAt(document, path);
    const events = Array.isArray(list) ? list.map(asObject) : [];
    const isKnown = LISTS.includes(path) && !isEvent;
    if (events.length === 0 || !events.every((event) => event && looksLikeEvent(event, isKnown))) continue;
    delete (valueAt(document, path.slice(0, -1)) as Fields)[path[path.length - 1]];
    const isShared = stringifyJson(document).length <= MAX_SHARED_LENGTH;
    return events.map(
      (event, index) =>
        mergeFields(event, index === 0 || isShared ? structuredClone(document) : undefined) ?? {},
    );
  }
  return undefined;
}

function looksLikeEvent(event: Fields, isInKnownList: boolean): boolean {
  const [hasTime, hasMessage] = [
    planFor(Object.keys(event)).time.length > 0,
    messageOfFields(event) !== undefined,
  ];
  return isInKnownList ? hasTime || hasMessage : hasTime && hasMessage;
}

/** CloudWatch Logs Insights gives each event as a list of fields. */
function asObject(item: unknown): Fields | undefined {
  if (!Array.isArray(item)) return isObject(item) ? item : undefined;
  if (
    !item.every((pair) => isObject(pair) && typeof pair.field === 'string' && Object.keys(pair).length === 2)
  )
    return undefined;
  return Object.assign(noFields(), Object.fromEntries(item.map(({ field, value }) => [field, value])));
}
