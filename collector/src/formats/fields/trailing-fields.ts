/** Many loggers end a message with `key=value` pairs or a JSON object. Those become attributes, and the message keeps them too. */

import { type Entry, type Fields, mergeFields, noFields } from './entry.ts';
import { levelOfFields } from './fields.ts';
import { parseObject } from './json.ts';
import { QUOTED, valueOfPair } from './logfmt.ts';

const TRACE_ID = /\b(?:trace[_.-]?id|traceparent)["']?[=: ]+["']?(?:00-)?([\da-f]{32})(?:-([\da-f]{16}))?\b/i;
const SPAN_ID = /\bspan[_.-]?id["']?[=: ]+["']?([\da-f]{16})\b/i;

/** A pair, or any other word. */
const TOKEN = new RegExp(
  String.raw`\s*(?:([A-Za-z_@][\w.@/-]*)=(${QUOTED}|\[[^\][]*\]|\{[^{}]*\}|[^\s"]*?)[,;]?(?=\s|$)|\S+)`,
  'y',
);

/** Monolog has two objects, and writes an empty one as `[]`. */
const OBJECTS = /(?<=\s)\{(?=\s?")/g;
const MAX_ATTEMPTS = 4;

const MAX_LENGTH = 16_384;
const MAX_PAIRS = 64;

/** `text` is the first line of the entry's message. */
export function addTrailingFields(entry: Entry, text: string): void {
  const fields = text.length > MAX_LENGTH ? undefined : (objectsAtEnd(text) ?? pairsAtEnd(text));
  if (!fields) return;
  entry.level ??= levelOfFields(fields);
  addTraceIds(entry, text);
  for (const [key, value] of Object.entries(fields))
    if (value === entry.traceId || value === entry.spanId) fields[key] = undefined;
  entry.attributes = mergeFields(entry.attributes, fields);
}

/** From anywhere in the text. */
export function addTraceIds(entry: Entry, text: string): void {
  if (entry.traceId || !/race/i.test(text)) return;
  const [, traceId, spanId] = TRACE_ID.exec(text) ?? [];
  if (traceId) Object.assign(entry, { traceId, spanId: spanId ?? SPAN_ID.exec(text)?.[1] });
}

function pairsAtEnd(text: string): Fields | undefined {
  if (!text.includes('=')) return undefined;
  let pairs: [string, string][] = [];
  TOKEN.lastIndex = 0;
  for (let token = TOKEN.exec(text); token; token = TOKEN.exec(text)) {
    if (token[1]) pairs.push([token[1], token[2]]);
    else if (pairs.length > 0) pairs = [];
  }
  if (pairs.length === 0 || pairs.length > MAX_PAIRS) return undefined;
  const fields = noFields();
  for (const [key, value] of pairs) if (value) fields[key] = valueOfPair(key, value);
  return fields;
}

function objectsAtEnd(whole: string): Fields | undefined {
  const text = whole.endsWith('} []') ? whole.slice(0, -3) : whole;
  if (!text.endsWith('}')) return undefined;
  const starts = [...text.matchAll(OBJECTS)].slice(0, MAX_ATTEMPTS).map(({ index }) => index);
  for (const start of starts) {
    const last = parseObject(text.slice(start));
    if (!last) continue;
    const before = starts[0] < start ? parseObject(text.slice(starts[0], start).trimEnd()) : undefined;
    return mergeFields(before, last);
  }
  return undefined;
}
