import { toJson, toText } from '../record/json.ts';
import {
  BYTES_KEY,
  CONTEXT_KEY,
  DISPLAY_KEY,
  JSON_KEY,
  KIND_KEY,
  LINE_NUMBER_KEY,
  MAX_LINES_KEY,
  STACK_KEY,
  STATUS_KEY,
  TAG_KEY,
} from '../record/keys.ts';
import type { LogRecord } from '../record/log-record.ts';
import { severityText } from '../record/severity.ts';
import type { Value } from '../record/snapshot.ts';
import { stackLines, startsWithMessage } from './stack.ts';
import { visible } from './visible.ts';

/** A line of a record, before a format adds the time or columns. */
export interface Row {
  readonly prefix: string;
  readonly text: string;
}

const HEX_ROW_BYTES = 16;

const PREFIX_BY_SEVERITY: Record<string, string> = {
  TRACE: 'TRC ',
  DEBUG: 'DBG ',
  INFO: '    ',
  WARN: 'WARN',
  ERROR: 'ERR ',
  FATAL: 'CRIT',
};
const PREFIX_BY_KIND = new Map<Value, string>([
  ['exception', 'EXCP'],
  ['start', '===='],
  ['highlight', '--->'],
  ['ok', 'OK  '],
  ['success', 'OK  '],
  ['bug', 'BUG '],
  ['output', ' -- '],
  ['tx', 'tx: '],
  ['rx', 'rx: '],
]);

/** These shape a line, and are not repeated as `key=value`. */
const LAYOUT_KEYS = new Set([
  KIND_KEY,
  TAG_KEY,
  CONTEXT_KEY,
  DISPLAY_KEY,
  LINE_NUMBER_KEY,
  JSON_KEY,
  BYTES_KEY,
  STATUS_KEY,
]);
/** Numbers that are there for charts, and that the message has already said. */
const SAID_BY_KIND = new Map<Value, readonly string[]>([
  ['timer', ['duration_ms']],
  ['step', ['count', 'total', 'duration_ms']],
]);

/** The first row is the message. Those after it hold a stack, JSON or a hex dump. */
export function rowsOf(record: LogRecord, maxLines?: number): Row[] {
  const { attributes, severity } = record;
  const kind = attributes[KIND_KEY];
  const prefix = PREFIX_BY_KIND.get(kind) ?? PREFIX_BY_SEVERITY[severityText(severity)];
  const given = attributes[STACK_KEY];
  const stackText = typeof given === 'string' ? given : '';
  const errorMessage = toText(attributes['exception.message'] ?? '');
  const stack = stackText === '' ? [] : stackLines(stackText, errorMessage, ownMaxLines(record) ?? maxLines);
  const body = toText(record.body);
  // An error that is logged alone gives the record its message, and the stack starts with that too.
  const isRepeated =
    body === (errorMessage || attributes['exception.type']) && startsWithMessage(stackText, errorMessage);
  const message = messageOf((isRepeated && stack.shift()) || body, kind, attributes[LINE_NUMBER_KEY]);
  const json = attributes[JSON_KEY];
  const bytes = attributes[BYTES_KEY];
  const rows = (texts: string[], own = prefix) => texts.map((text) => ({ prefix: own, text: visible(text) }));
  return [
    ...rows([headline(record, message, stackText)]),
    ...(json === undefined ? [] : rows(toJson(json, 2).split('\n'), ' >  ')),
    ...(bytes instanceof Uint8Array ? rows(hexDump(bytes)) : []),
    ...rows(stack),
  ];
}

function ownMaxLines({ attributes }: LogRecord): number | undefined {
  const given = attributes[MAX_LINES_KEY];
  const isCount = (typeof given === 'number' || typeof given === 'bigint') && /^\d+$/.test(String(given));
  return isCount && attributes[KIND_KEY] === 'exception' && STACK_KEY in attributes
    ? Number(given)
    : undefined;
}

function headline(record: LogRecord, message: string, stackText: string): string {
  const { attributes, traceId } = record;
  const kind = attributes[KIND_KEY];
  if (kind === 'value') return message;
  const said = SAID_BY_KIND.get(kind);
  const words = message === '' ? [] : [message];
  for (const key of Object.keys(attributes)) {
    const value = attributes[key];
    if (LAYOUT_KEYS.has(key) || said?.includes(key) || (key === STACK_KEY && stackText !== '')) continue;
    if (key === MAX_LINES_KEY && ownMaxLines(record) !== undefined) continue;
    const isInHeadline = key === 'exception.type' || key === 'exception.message';
    if (isInHeadline && (stackText.includes(toText(value)) || value === message)) continue;
    words.push(`${quote(key)}=${typeof value === 'string' ? quote(value) : toText(value)}`);
  }
  if (traceId !== undefined) words.push(`trace_id=${traceId}`);
  return words.join(' ');
}

function messageOf(text: string, kind: Value, lineNumber: Value | undefined): string {
  if (kind === 'divider') return (text === '' ? '' : `---- ${text} `).padEnd(60, '-');
  if (kind !== 'output') return text;
  return `${(lineNumber === undefined ? '' : `${toText(lineNumber)}]`).padStart(4)} ${text}`;
}

function hexDump(bytes: Uint8Array): string[] {
  const hex = (value: number) => value.toString(16).toUpperCase().padStart(2, '0');
  const lines: string[] = [];
  for (let offset = 0; offset < bytes.length; offset += HEX_ROW_BYTES) {
    const cells = Array.from(bytes.subarray(offset, offset + HEX_ROW_BYTES), hex);
    const halves = `${cells.slice(0, 8).join(' ')}   ${cells.slice(8).join(' ')}`.trimEnd();
    lines.push(`${String(offset).padStart(5)} 0x${hex(offset)}: ${halves}`);
  }
  return lines;
}

function quote(text: string): string {
  return /^[^\s"=]+$/.test(text) ? text : JSON.stringify(text);
}
