/** Stored records as the API's JSON. The text is put together directly: no object of a record is ever made. */

import { LEVELS } from '@lanner/protocol/otlp';
import { type Block, oncePerEntry } from '../../block/block.ts';
import type { BodyFields } from '../../block/body-fields.ts';
import { COLUMN } from '../../block/directory.ts';
import { HAS, type Head } from '../../block/head.ts';
import { RowCursor } from '../../block/row-cursor.ts';
import { originMembers } from '../../block/to-json.ts';
import { formatInstant } from '../../otlp/time.ts';
import { jsonOf } from '../../otlp/value.ts';
import { formatId } from '../../store/position.ts';
import { readHeadFields } from './head.ts';

export function jsonRenderer(block: Block): (row: number) => string {
  const cursor = new RowCursor(block);
  const service = JSON.stringify(block.service);
  const originsOf = originMembers(block);
  const headOf = oncePerEntry(block.heads(), headMembers);
  return (row) => {
    let body = 'null';
    let attributes = '';
    for (const [key, value] of cursor.valuesOf(row)) {
      if (key === undefined) body = jsonOf(value);
      else attributes += `${attributes && ','}${JSON.stringify(key)}:${jsonOf(value)}`;
    }

    const { positions, indexes } = block.ids();
    const { ms, ns } = block.times();
    const { arrivalsMs, secondMs, secondNs } = block.otherTimes();
    const { has } = block.heads().entries[block.heads().codes[row]];
    const observed =
      has & HAS.secondTime
        ? formatInstant(ms[row] + secondMs[row], ns[row] + secondNs[row])
        : formatInstant(arrivalsMs[row], 0);
    const traceId = has & HAS.traceId ? `,"traceId":"${cursor.bytesIn(COLUMN.traceId).toString('hex')}"` : '';
    const spanId = has & HAS.spanId ? `,"spanId":"${cursor.bytesIn(COLUMN.spanId).toString('hex')}"` : '';
    return (
      `{"id":"${formatId(positions[row], indexes[row])}","time":"${formatInstant(ms[row], ns[row])}",` +
      `"observedTime":"${observed}","service":${service},"level":"${LEVELS[block.ranks()[row]]}",` +
      `${headOf(row)},"body":${body},${bodyMembers(cursor.bodyFieldsOf(row))}` +
      `"attributes":{${attributes}},${originsOf(row)}${traceId}${spanId}}`
    );
  };
}

function bodyMembers(fields: BodyFields | undefined): string {
  if (!fields) return '';
  const { message } = fields;
  return `"bodyFields":${jsonOf(fields.values())},${message ? `"bodyMessage":${JSON.stringify(message)},` : ''}`;
}

function headMembers({ fields }: Head): string {
  const head = readHeadFields(fields);
  return JSON.stringify({
    severityNumber: head.severityNumber,
    severityText: head.severityText,
    eventName: head.eventName || undefined,
    flags: head.flags || undefined,
    droppedAttributesCount: head.droppedAttributesCount || undefined,
  }).slice(1, -1);
}
