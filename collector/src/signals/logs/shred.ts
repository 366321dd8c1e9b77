/**
 * Takes canonical LogRecords apart, from wire bytes straight into per-field arrays. This is the writer's hottest
 * code, so it is one plain pass that allocates nothing per record.
 */

import * as tags from '@lanner/protocol/otlp-tags';
import { ByteReader, ByteWriter, MalformedError } from '@lanner/protocol/protobuf';
import { HAS } from '../../block/head.ts';
import type { RecordList } from '../../block/record-list.ts';
import {
  addAttribute,
  addId,
  addValue,
  BODY,
  emptyShreds,
  type Shreds,
  setTimes,
} from '../../block/shreds.ts';
import { type Instant, readInstant } from '../../otlp/time.ts';

export function shred(source: Buffer, records: RecordList): Shreds {
  const count = records.length;
  const shreds = emptyShreds(records);
  const reader = new ByteReader(source);
  const head = new ByteWriter();
  const time: Instant = { ms: 0, ns: 0 };
  const observed: Instant = { ms: 0, ns: 0 };

  for (let row = 0; row < count; row++) {
    const end = records.ends.items[row];
    let has = 0;
    head.length = 1;
    reader.pos = records.starts.items[row];
    while (reader.pos < end) {
      const fieldStart = reader.pos;
      const tag = reader.varint();
      switch (tag) {
        case tags.RECORD_ATTRIBUTE:
          addAttribute(shreds, reader, reader.delimited(end));
          break;
        case tags.RECORD_BODY:
          addValue(shreds, reader, reader.delimited(end), BODY);
          break;
        case tags.RECORD_TIME:
          readInstant(source, reader.advance(8, end), time);
          if (time.ms > 0 || time.ns > 0) has |= HAS.time;
          break;
        case tags.RECORD_OBSERVED_TIME:
          readInstant(source, reader.advance(8, end), observed);
          if (observed.ms > 0 || observed.ns > 0) has |= HAS.secondTime;
          break;
        case tags.RECORD_TRACE_ID:
          if (addId(shreds.traceIds, reader, end)) has |= HAS.traceId;
          break;
        case tags.RECORD_SPAN_ID:
          if (addId(shreds.spanIds, reader, end)) has |= HAS.spanId;
          break;
        case tags.RECORD_SEVERITY_NUMBER:
        case tags.RECORD_SEVERITY_TEXT:
        case tags.RECORD_DROPPED_ATTRIBUTES:
        case tags.RECORD_FLAGS:
        case tags.RECORD_EVENT_NAME:
          reader.skip(tag, end);
          head.raw(source, fieldStart, reader.pos);
          break;
        default:
          throw new MalformedError(`a record has the unknown tag ${tag}`);
      }
    }
    head.bytes[0] = has;
    shreds.headCodes[row] = shreds.heads.intern(head.bytes, 0, head.length);
    shreds.valueEnds[row] = shreds.slots.length;
    setTimes(shreds, row, has, time, observed);
  }
  return shreds;
}
