/** Records taken apart into an array for each field. A signal's codec fills it, and it then becomes columns. */

import * as tags from '@lanner/protocol/otlp-tags';
import type { ByteReader } from '@lanner/protocol/protobuf';
import { IntList } from '../bytes/int-list.ts';
import { Interner } from '../bytes/interner.ts';
import { SpanList } from '../bytes/spans.ts';
import type { Instant } from '../otlp/time.ts';
import { VALUE_TYPE, VALUE_TYPES } from './directory.ts';
import { HAS } from './head.ts';
import { MAX_COLUMN_INTEGER } from './number-codec.ts';
import type { RecordList } from './record-list.ts';

export interface Shreds {
  /** As `setTimes` has them. */
  ms: Float64Array;
  ns: Float64Array;
  secondMs: Float64Array;
  secondNs: Float64Array;
  arrivalsMs: Float64Array;
  heads: Interner;
  headCodes: Int32Array;
  traceIds: SpanList;
  spanIds: SpanList;
  keys: Interner;
  /** Every body and attribute in order: where its AnyValue lies, and beside that its slot. */
  values: SpanList;
  slots: IntList;
  /** For each record, where its part of `values` ends. */
  valueEnds: Int32Array;
}

/** A slot is a key with a type. The body's key code is -1, so its slots come first. */
export const BODY = -1;
export const TEXT_BODY_SLOT = (BODY + 1) * VALUE_TYPES + VALUE_TYPE.text;

/** The key of one of a signal's own columns starts with this byte, which no UTF-8 has. */
export const OWN_KEY_MARK = 0xff;

/** Gives the function that adds a value to one of the signal's own columns. A message is given without its tag, all else with it. */
export function ownColumn(shreds: Shreds, key: string, type: number): (start: number, end: number) => void {
  const { keys, values, slots } = shreds;
  const slot = (keys.intern(Buffer.from([OWN_KEY_MARK, ...Buffer.from(key)])) + 1) * VALUE_TYPES + type;
  return (start, end) => {
    values.add(start, end);
    slots.push(slot);
  };
}

/** A record's time is its first, else its second, else its arrival. The second is kept as a difference from that. */
export function setTimes(shreds: Shreds, row: number, has: number, first: Instant, second: Instant): void {
  const shown = has & HAS.time ? first : second;
  const hasAnyTime = has & (HAS.time | HAS.secondTime);
  shreds.ms[row] = hasAnyTime ? shown.ms : shreds.arrivalsMs[row];
  shreds.ns[row] = hasAnyTime ? shown.ns : 0;
  if (has & HAS.secondTime) {
    shreds.secondMs[row] = second.ms - shown.ms;
    shreds.secondNs[row] = second.ns - shown.ns;
  }
}

export function keyCodeOf(slot: number): number {
  return Math.floor(slot / VALUE_TYPES) - 1;
}

export function emptyShreds(records: RecordList): Shreds {
  const count = records.length;
  return {
    ms: new Float64Array(count),
    ns: new Float64Array(count),
    secondMs: new Float64Array(count),
    secondNs: new Float64Array(count),
    arrivalsMs: records.spread(new Float64Array(count), ({ arrivedMs }) => arrivedMs),
    heads: new Interner(),
    headCodes: new Int32Array(count),
    traceIds: new SpanList(count),
    spanIds: new SpanList(count),
    keys: new Interner(),
    values: new SpanList(count * 8),
    slots: new IntList(count * 8),
    valueEnds: new Int32Array(count),
  };
}

export function addId(ids: SpanList, reader: ByteReader, limit: number): boolean {
  const end = reader.delimited(limit);
  if (end === reader.pos) return false;
  ids.add(reader.pos, end);
  reader.pos = end;
  return true;
}

export function addAttribute(shreds: Shreds, reader: ByteReader, end: number): void {
  let keyStart = end;
  let keyEnd = end;
  let valueStart = end;
  let valueEnd = end;
  while (reader.pos < end) {
    const isKey = reader.varint() === tags.PAIR_KEY;
    const fieldEnd = reader.delimited(end);
    if (isKey) {
      keyStart = reader.pos;
      keyEnd = fieldEnd;
    } else {
      valueStart = reader.pos;
      valueEnd = fieldEnd;
    }
    reader.pos = fieldEnd;
  }
  reader.pos = valueStart;
  addValue(shreds, reader, valueEnd, shreds.keys.intern(reader.bytes, keyStart, keyEnd));
  reader.pos = end;
}

export function addValue({ values, slots }: Shreds, reader: ByteReader, end: number, keyCode: number): void {
  values.add(reader.pos, end);
  slots.push((keyCode + 1) * VALUE_TYPES + (reader.pos < end ? typeAt(reader, end) : VALUE_TYPE.encoded));
  reader.pos = end;
}

function typeAt(reader: ByteReader, end: number): number {
  const tag = reader.varint();
  if (tag === tags.VALUE_STRING) return VALUE_TYPE.text;
  if (tag === tags.VALUE_DOUBLE) return VALUE_TYPE.double;
  const fits =
    tag === tags.VALUE_INT && (end - reader.pos < 8 || Math.abs(reader.int64()) < MAX_COLUMN_INTEGER);
  return fits ? VALUE_TYPE.integer : VALUE_TYPE.encoded;
}
