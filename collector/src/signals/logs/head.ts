/** What a log record keeps in its head: severity, event name, flags and the count of dropped attributes. */

import { rankOfNumber, rankOfSeverity } from '@lanner/protocol/otlp';
import * as tags from '@lanner/protocol/otlp-tags';
import { ByteReader } from '@lanner/protocol/protobuf';
import { type Head, headOf } from '../../block/head.ts';
import { readString } from '../../otlp/value.ts';

export function readHeadFields(bytes: Buffer) {
  const reader = new ByteReader(bytes);
  const head = { severityNumber: 0, severityText: '', eventName: '', flags: 0, droppedAttributesCount: 0 };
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
  return head;
}

export function decodeHead(bytes: Buffer): Head {
  const { severityNumber, severityText, eventName } = readHeadFields(bytes.subarray(1));
  return headOf(bytes, rankOfSeverity(severityNumber, severityText), { event: eventName });
}

/** Goes by the severity number alone. */
export function peekRank(reader: ByteReader, end: number): number | undefined {
  const start = reader.pos;
  let rank: number | undefined;
  while (reader.pos < end) {
    const tag = reader.varint();
    if (tag === tags.RECORD_SEVERITY_NUMBER) {
      reader.varint64();
      rank = rankOfNumber(reader.low | 0);
    } else reader.skip(tag, end);
  }
  reader.pos = start;
  return rank;
}
