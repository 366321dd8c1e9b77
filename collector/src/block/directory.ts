/** A block's table of contents: what each column holds, where it lies in the data, and its checksum. */

import { crc32 } from 'node:zlib';
import { ByteReader, ByteWriter, MalformedError } from '@lanner/protocol/protobuf';

export const BLOCK_FORMAT = 1;

/** The columns that every block has, by number. Columns for bodies and attributes follow them. */
export const COLUMN = {
  id: 0,
  time: 1,
  /** The arrival time, and the second time: a log record's observed time, or a span's end. */
  otherTimes: 2,
  resource: 3,
  scope: 4,
  head: 5,
  traceId: 6,
  spanId: 7,
  /** For each record, the numbers of the columns that hold its body and attributes, in its own order. */
  layout: 8,
  /** The keys, then the values, of attributes that have no column of their own. */
  rest: 9,
} as const;

export const FIXED_COLUMNS = Object.keys(COLUMN).length;

/**
 * How a column stores its values. `encoded` is an AnyValue as protobuf, for whatever the others cannot hold. The last
 * three are only for a signal's own fields: a `message` is protobuf that the signal's codec reads.
 */
export const VALUE_TYPE = {
  text: 0,
  integer: 1,
  double: 2,
  encoded: 3,
  id: 4,
  instant: 5,
  message: 6,
} as const;
export const VALUE_TYPES = Object.keys(VALUE_TYPE).length;

export interface ValueColumn {
  /** The attribute's key, or undefined for the body. A key has one column for each type it was sent with. */
  key: string | undefined;
  type: number;
  /** It holds a field of the signal's own, such as a span's name, and no attribute. A record may have several values. */
  isOwn: boolean;
}

export function isTextBody({ key, type }: ValueColumn): boolean {
  return key === undefined && type === VALUE_TYPE.text;
}

export interface Extent {
  start: number;
  length: number;
  checksum: number;
}

export interface Directory {
  extents: Extent[];
  /** Column number `FIXED_COLUMNS + i` is `valueColumns[i]`. */
  valueColumns: ValueColumn[];
}

const IS_BODY = 0x80;
const IS_OWN = 0x40;

export function encodeDirectory({ extents, valueColumns }: Directory): Buffer {
  const out = new ByteWriter();
  out.varint(valueColumns.length);
  for (const { key, type, isOwn } of valueColumns) {
    out.byte(type | (key === undefined ? IS_BODY : 0) | (isOwn ? IS_OWN : 0));
    if (key !== undefined) out.delimited(Buffer.from(key));
  }
  for (const { length, checksum } of extents) {
    out.varint(length);
    out.fixed32(checksum);
  }
  out.fixed32(crc32(out.view()));
  return out.copy();
}

export function decodeDirectory(format: number, bytes: Uint8Array): Directory {
  if (format !== BLOCK_FORMAT) throw new MalformedError(`its format, ${format}, is unknown to this version`);
  const reader = new ByteReader(bytes);
  const end = bytes.length - 4;
  if (end < 0 || crc32(bytes.subarray(0, end)) !== reader.bytes.readUInt32LE(end)) {
    throw new MalformedError('its directory fails its checksum');
  }
  const valueColumns: ValueColumn[] = [];
  for (let count = reader.varint(); count > 0; count--) {
    const flags = reader.byte();
    valueColumns.push({
      type: flags & ~(IS_BODY | IS_OWN),
      isOwn: (flags & IS_OWN) !== 0,
      key: flags & IS_BODY ? undefined : reader.slice().toString(),
    });
  }
  const extents: Extent[] = [];
  for (let start = 0; reader.pos < end; ) {
    const length = reader.varint();
    extents.push({ start, length, checksum: reader.bytes.readUInt32LE(reader.advance(4)) });
    start += length;
  }
  return { extents, valueColumns };
}
