import type { LogRecord } from '@lanner/collector/api-types';
import { ROW_CHARACTERS } from '../limits.ts';
import { oneLine, textOf } from '../text/readable.ts';
import { fieldsOf, isStackTrace } from './fields.ts';

/** One long value must not push the others out of the row. */
const FIELD_CHARACTERS = 80;

export interface Summary {
  service: string;
  message: string;
  attributes: { name: string; value: string }[];
}

/** What one row has room for, whatever the size of the record. */
export function summarise({ service, body, eventName = '', attributes }: LogRecord): Summary {
  const message = oneLine(body === null || body === '' ? eventName : textOf(body), ROW_CHARACTERS);
  const summary: Summary = { service: oneLine(service, FIELD_CHARACTERS), message, attributes: [] };
  let room = ROW_CHARACTERS - message.length;
  for (const field of fieldsOf(attributes)) {
    if (room <= 0) break;
    if (isStackTrace(field)) continue;
    const [name, value] = field.map((part) => oneLine(textOf(part), FIELD_CHARACTERS));
    summary.attributes.push({ name, value });
    room -= `${name}=${value} `.length;
  }
  return summary;
}
