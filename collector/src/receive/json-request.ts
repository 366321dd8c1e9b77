import { ANY_VALUE, type Field, type Message } from '@lanner/protocol/otlp';
import { asBuffer, ByteWriter, MalformedError } from '@lanner/protocol/protobuf';
import { MAX_NESTING } from '../limits.ts';
import { NO_TAG, transcodeScalar } from './json-scalars.ts';
import { CLOSE_ARRAY, CLOSE_OBJECT, JsonScanner, OPEN_ARRAY, OPEN_OBJECT } from './json-scanner.ts';

/** Turns an OTLP/JSON request into protobuf in one pass, so that both encodings share every later check. */
export function transcodeJsonRequest(schema: Message, bytes: Uint8Array): Buffer {
  const json = new JsonScanner(toUtf8(asBuffer(bytes)));
  const out = new ByteWriter((bytes.length >> 1) + 16);
  if (json.peek() === -1) return out.view();
  const path: string[] = [];
  try {
    transcodeMessage(json, schema, out, path, 0);
    // A file of requests, one a line, is their sum: protobuf messages merge by standing in a row.
    while (json.peek() === OPEN_OBJECT) transcodeMessage(json, schema, out, path, 0);
    if (json.peek() !== -1) throw json.unexpected('the end');
  } catch (error) {
    if (error instanceof MalformedError && path.length > 0)
      error.message += ` (in ${path.slice(-6).join('.')})`;
    throw error;
  }
  return out.view();
}

/** A file saved by Windows tools may be UTF-16, and then says so in its first two bytes. */
function toUtf8(bytes: Buffer): Buffer {
  const mark = bytes.length % 2 === 0 ? bytes.toString('hex', 0, 2) : '';
  if (mark === 'fffe') return Buffer.from(bytes.toString('utf16le'));
  if (mark === 'feff') return Buffer.from(Buffer.from(bytes).swap16().toString('utf16le'));
  return bytes;
}

function transcodeMessage(
  json: JsonScanner,
  schema: Message,
  out: ByteWriter,
  path: string[],
  depth: number,
): void {
  if (schema.nests && depth === MAX_NESTING) {
    // The empty list left here is still one level too deep, so this record alone is rejected later.
    json.skipValue();
    return;
  }
  const innerDepth = schema.nests ? depth + 1 : depth;
  for (let more = json.enter(OPEN_OBJECT, CLOSE_OBJECT); more; more = json.more(CLOSE_OBJECT)) {
    json.key();
    const field = fieldNamed(json, schema);
    if (!field) json.skipValue();
    else if (!json.acceptNull()) {
      path.push(field.name);
      if (field.repeated) transcodeList(json, field, out, path, innerDepth);
      else transcodeField(json, field, out, path, innerDepth);
      path.pop();
    }
  }
}

function transcodeList(
  json: JsonScanner,
  field: Field,
  out: ByteWriter,
  path: string[],
  depth: number,
): void {
  const run = field.packed && out.open(field.tag);
  for (let more = json.enter(OPEN_ARRAY, CLOSE_ARRAY); more; more = json.more(CLOSE_ARRAY)) {
    if (field.packed || !json.acceptNull()) transcodeField(json, field, out, path, depth);
    else if (field.type === ANY_VALUE) out.close(out.open(field.tag));
  }
  if (run) out.close(run);
}

function transcodeField(
  json: JsonScanner,
  field: Field,
  out: ByteWriter,
  path: string[],
  depth: number,
): void {
  if (typeof field.type === 'string') {
    transcodeScalar(json, field.type, field.packed ? NO_TAG : field.tag, out);
    return;
  }
  const start = out.open(field.tag);
  transcodeMessage(json, field.type, out, path, depth);
  out.close(start);
}

function fieldNamed(json: JsonScanner, schema: Message): Field | undefined {
  const { bytes, start, end } = json;
  for (const field of schema.fields) {
    const { name } = field;
    if (name.length !== end - start) continue;
    let same = 0;
    while (same < name.length && name.charCodeAt(same) === bytes[start + same]) same++;
    if (same === name.length) return field;
  }
  if (end - start > 256) return undefined;
  const camelCase = json.text().replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
  return schema.fields.find((field) => field.name === camelCase);
}
