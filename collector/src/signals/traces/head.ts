/** What a span keeps in its head: kind, status code, flags and the counts of what was dropped. */

import type { SpanKind, SpanStatus } from '@lanner/protocol/api-types';
import { DEFAULT_RANK, LEVELS } from '@lanner/protocol/otlp';
import * as tags from '@lanner/protocol/otlp-tags';
import { ByteReader } from '@lanner/protocol/protobuf';
import { type Head, headOf } from '../../block/head.ts';

const KINDS: SpanKind[] = ['unspecified', 'internal', 'server', 'client', 'producer', 'consumer'];
const STATUSES: SpanStatus[] = ['unset', 'ok', 'error'];

/** As a span's level, so that a block's row counts its errors. */
export const ERROR_RANK = LEVELS.indexOf('error');

const COUNTS: Record<number, string> = {
  [tags.SPAN_DROPPED_ATTRIBUTES]: 'droppedAttributesCount',
  [tags.SPAN_DROPPED_EVENTS]: 'droppedEventsCount',
  [tags.SPAN_DROPPED_LINKS]: 'droppedLinksCount',
};

export interface HeadFields {
  kind: SpanKind;
  status: SpanStatus;
  /** The flags and the counts that are not zero, by their names in the API. */
  numbers: Record<string, number>;
  /** The fields of a status, less its message. It is the last field of a head. */
  statusFields: Buffer | undefined;
  beforeStatus: Buffer;
}

export function readHeadFields(bytes: Buffer): HeadFields {
  const head: HeadFields = {
    kind: KINDS[0],
    status: STATUSES[0],
    numbers: {},
    statusFields: undefined,
    beforeStatus: bytes,
  };
  for (const reader = new ByteReader(bytes); !reader.done; ) {
    const start = reader.pos;
    const tag = reader.varint();
    if (tag === tags.SPAN_STATUS) {
      reader.delimited();
      head.beforeStatus = bytes.subarray(0, start);
      head.statusFields = bytes.subarray(reader.pos);
      continue;
    }
    if (tag !== tags.SPAN_FLAGS) reader.varint64();
    const number = tag === tags.SPAN_FLAGS ? bytes.readUInt32LE(reader.advance(4)) : reader.low;
    if (tag === tags.SPAN_KIND) head.kind = KINDS[number] ?? KINDS[0];
    else if (tag === tags.STATUS_CODE) head.status = STATUSES[number] ?? STATUSES[0];
    else if (number > 0) head.numbers[COUNTS[tag] ?? 'flags'] = number;
  }
  return head;
}

export function decodeHead(bytes: Buffer): Head {
  const { kind, status } = readHeadFields(bytes.subarray(1));
  return headOf(bytes, status === 'error' ? ERROR_RANK : DEFAULT_RANK, { kind, status });
}
