/**
 * A record's head is its small fields, which take few combinations and so share one dictionary: a byte that
 * says which times and ids it has and which level its body gives, then its severity, flags, dropped count and
 * event name as protobuf.
 */

import { DEFAULT_RANK, rankOfSeverity } from '@lanner/protocol/otlp';
import * as tags from '@lanner/protocol/otlp-tags';
import { ByteReader } from '@lanner/protocol/protobuf';
import { readString } from '../otlp/value.ts';

export const HAS = { time: 1, observedTime: 2, traceId: 4, spanId: 8 } as const;

/** Above those bits is the rank that the body gives, plus one, or 0. */
const BODY_RANK_SHIFT = 4;

export interface Head {
  has: number;
  /** The protobuf fields as they came. */
  fields: Buffer;
  rank: number;
  /** Whether the record's own severity names a level, so that its body has no say. */
  hasSeverity: boolean;
  severityNumber: number;
  severityText: string;
  eventName: string;
  flags: number;
  droppedAttributesCount: number;
}

export function decodeHead(bytes: Buffer): Head {
  const reader = new ByteReader(bytes);
  const head: Head = {
    has: reader.byte(),
    fields: bytes.subarray(1),
    rank: 0,
    hasSeverity: false,
    severityNumber: 0,
    severityText: '',
    eventName: '',
    flags: 0,
    droppedAttributesCount: 0,
  };
  while (!reader.done) {
    const tag = reader.varint();
    if (tag === tags.RECORD_SEVERITY_TEXT) head.severityText = readString(reader, bytes.length);
    else if (tag === tags.RECORD_EVENT_NAME) head.eventName = readString(reader, bytes.length);
    else if (tag === tags.RECORD_FLAGS) head.flags = bytes.readUInt32LE(reader.advance(4));
    else {
      reader.varint64();
      if (tag === tags.RECORD_SEVERITY_NUMBER) head.severityNumber = reader.low | 0;
      else head.droppedAttributesCount = reader.low;
    }
  }
  const ownRank = rankOfSeverity(head.severityNumber, head.severityText);
  const bodyRank = (head.has >> BODY_RANK_SHIFT) - 1;
  head.hasSeverity = ownRank !== undefined;
  head.rank = ownRank ?? (bodyRank < 0 ? DEFAULT_RANK : bodyRank);
  return head;
}

export function withBodyRank(head: Buffer, rank: number): Buffer {
  const ranked = Buffer.from(head);
  if (rank !== DEFAULT_RANK) ranked[0] |= (rank + 1) << BODY_RANK_SHIFT;
  return ranked;
}
