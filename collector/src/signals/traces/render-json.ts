/** Stored spans as the API's JSON. `identityOf` relies on the order of the members. */

import { type Block, oncePerEntry } from '../../block/block.ts';
import { COLUMN } from '../../block/directory.ts';
import { HAS } from '../../block/head.ts';
import { RowCursor } from '../../block/row-cursor.ts';
import { originMembers } from '../../block/to-json.ts';
import { formatInstant } from '../../otlp/time.ts';
import { type Attributes, jsonOf } from '../../otlp/value.ts';
import { formatId } from '../../store/position.ts';
import { readHeadFields } from './head.ts';
import { readEvent, readLink } from './messages.ts';
import { type OwnValues, ownValuesReader } from './own-values.ts';

export function jsonRenderer(block: Block): (row: number) => string {
  const cursor = new RowCursor(block);
  const ownValuesOf = ownValuesReader(block);
  const service = JSON.stringify(block.service);
  const originsOf = originMembers(block);
  const headOf = oncePerEntry(block.heads(), ({ fields }) => {
    const { kind, status, numbers } = readHeadFields(fields);
    return JSON.stringify({ kind, status, ...numbers }).slice(1, -1);
  });
  return (row) => {
    let attributes = '';
    for (const [key, value] of cursor.valuesOf(row))
      attributes += `${attributes && ','}${JSON.stringify(key)}:${jsonOf(value)}`;
    const own = ownValuesOf(row);
    const { positions, indexes } = block.ids();
    const { ms, ns } = block.times();
    const { secondMs, secondNs } = block.otherTimes();
    const { has } = block.heads().entries[block.heads().codes[row]];
    const endTime =
      has & HAS.secondTime
        ? formatInstant(ms[row] + secondMs[row], ns[row] + secondNs[row])
        : formatInstant(0, 0);
    const traceId = has & HAS.traceId ? cursor.bytesIn(COLUMN.traceId).toString('hex') : '';
    const spanId = has & HAS.spanId ? cursor.bytesIn(COLUMN.spanId).toString('hex') : '';
    return (
      `{"id":"${formatId(positions[row], indexes[row])}","time":"${formatInstant(ms[row], ns[row])}",` +
      `"traceId":"${traceId}","spanId":"${spanId}","service":${service},"name":${JSON.stringify(own.name?.toString() ?? '')},` +
      `"endTime":"${endTime}","durationMs":${block.durations()[row]},${headOf(row)},` +
      membersIfGiven({
        statusMessage: own.status_message?.toString(),
        parentSpanId: own.parent_id?.toString('hex'),
        traceState: own.trace_state?.toString(),
      }) +
      `"attributes":{${attributes}},${originsOf(row)},` +
      `"events":[${own.events.map(eventJson)}],"links":[${own.links.map(linkJson)}]}`
    );
  };
}

/**
 * What a span that is sent twice has in common with itself: its start, ids, service and name. Spans that merely share
 * an id, as a client's and a server's do under Zipkin's conventions, differ in it. Undefined for a span without an id.
 */
export function identityOf(json: string): string | undefined {
  const identity = json.slice(json.indexOf('"time"'), json.indexOf(',"endTime":"'));
  return identity.includes(',"spanId":"",') ? undefined : identity;
}

/** Each is followed by a comma. */
function membersIfGiven(members: Record<string, string | number | undefined>): string {
  let text = '';
  for (const [name, value] of Object.entries(members))
    if (value) text += `"${name}":${JSON.stringify(value)},`;
  return text;
}

function withAttributes(
  always: object,
  others: Record<string, string | number>,
  attributes: Attributes,
): string {
  return `${JSON.stringify(always).slice(0, -1)},${membersIfGiven(others)}"attributes":${jsonOf(attributes)}}`;
}

function eventJson(event: OwnValues['events'][number]): string {
  const { time, name, attributes, ...others } = readEvent(event.fields);
  const { ms, ns } = event.time ?? time;
  return withAttributes({ time: formatInstant(ms, ns), name }, others, attributes);
}

function linkJson(bytes: Buffer): string {
  const { traceId, spanId, attributes, ...others } = readLink(bytes);
  return withAttributes({ traceId, spanId }, others, attributes);
}
