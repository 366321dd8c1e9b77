/** What a row says about a record. The SDK's line kinds are those of docs/reference/sdk-lines.md. */

import type { JsonValue, LogRecord } from '@lanner/protocol/api-types';
import { CELL_CHARACTERS } from '../../limits.ts';
import { type Field, fieldsOf, isStackTrace } from '../query/fields.ts';
import { textOf } from '../text/readable.ts';

export interface Line {
  kind: string | undefined;
  /** Stands before the message. */
  sign: string | undefined;
  tags: [field: string, text: string][];
  message: string;
  /** A value, bytes or a stack that belongs under the message. */
  block: string | undefined;
  attributes: [name: string, text: string][];
}

const SIGNS = new Map([
  ['start', '▸'],
  ['highlight', '→'],
  ['ok', '✓'],
  ['success', '✓'],
  ['err', '✗'],
  ['bug', 'BUG'],
  ['exception', '✗'],
  ['timer', '◷'],
]);

const TAG_KEYS = ['lanner.context', 'lanner.tag'];

/** These shape the line, and are not repeated as `key=value`. */
const LAYOUT_KEY = /^lanner\.(?:kind|tag|context|display|line_number|json|bytes|status)(?:\.|$)/;

/** The other attributes of these kinds are there for charts, and the message has said them. */
const SAID_BY_KIND = new Map([
  ['timer', ['duration_ms']],
  ['step', ['count', 'total', 'duration_ms']],
]);

/** A row starts with its time and level, so a body's own would only crowd out its other fields. */
const SAID_BY_COLUMNS = /^@?(?:t|ts|time|timestamp|asctime|level|levelname|lvl|severity|log\.level)$/i;

const HEX_LINE_BYTES = 16;

function hexOf(base64: string, characters: number): string {
  const start = base64.slice(0, Math.ceil(characters / 8) * 4);
  if (!/^(?:[\w+/]{4})*(?:[\w+/]{2}==|[\w+/]{3}=)?$/.test(start) || start.includes('_')) return base64;
  return Array.from(atob(start), (byte, index) => {
    const digits = byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0');
    return index === 0 ? digits : (index % HEX_LINE_BYTES === 0 ? '\n' : ' ') + digits;
  }).join('');
}

function signOf(kind: string, number: JsonValue | undefined): string | undefined {
  if (kind !== 'output') return SIGNS.get(kind);
  return `${typeof number === 'number' ? number : ''}`.padStart(3).concat(' │');
}

export const messageOf = ({ body, bodyMessage, eventName = '' }: LogRecord): string =>
  bodyMessage ?? (body === null || body === '' ? eventName : textOf(body));

/** A body without a message is shown whole, so its fields are not repeated. */
function* fieldsAfterMessage({ bodyFields = {}, bodyMessage, attributes }: LogRecord): Generator<Field> {
  for (const field of bodyMessage === undefined ? [] : fieldsOf(bodyFields))
    if (field[1] !== bodyMessage && !SAID_BY_COLUMNS.test(field[0])) yield field;
  yield* fieldsOf(attributes);
}

/** It gathers about `characters` of attributes, whatever the size of the record. */
export function lineOf(record: LogRecord, characters: number, isWrapped: boolean): Line {
  const { attributes } = record;
  const { 'lanner.kind': given, 'lanner.json': json, 'lanner.bytes': bytes } = attributes;
  const kind = typeof given === 'string' ? given : undefined;
  const line: Line = {
    kind,
    sign: kind && signOf(kind, attributes['lanner.line_number']),
    tags: TAG_KEYS.flatMap((key): Line['tags'] => (attributes[key] ? [[key, textOf(attributes[key])]] : [])),
    message: messageOf(record),
    block: undefined,
    attributes: [],
  };
  if (json !== undefined) line.block = JSON.stringify(json, null, isWrapped ? 2 : undefined);
  if (typeof bytes === 'string') line.block = hexOf(bytes, characters);

  let room = characters - line.message.length;
  for (const field of fieldsAfterMessage(record)) {
    if (room <= 0) break;
    const [name, value] = field;
    if (LAYOUT_KEY.test(name) || (kind && SAID_BY_KIND.get(kind)?.includes(name))) continue;
    const text = textOf(value);
    if (kind === 'value' && line.message === `${name} = ${text}`) continue;
    if (isStackTrace(field)) {
      if (isWrapped) line.block ??= text;
      continue;
    }
    line.attributes.push([name, text]);
    room -= Math.min(name.length, CELL_CHARACTERS) + Math.min(text.length, CELL_CHARACTERS) + '= '.length;
  }
  return line;
}
