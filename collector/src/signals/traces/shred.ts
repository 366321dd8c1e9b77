/** Takes canonical spans apart, in one plain pass that allocates nothing per span. */

import * as tags from '@lanner/protocol/otlp-tags';
import { ByteReader, ByteWriter, MalformedError } from '@lanner/protocol/protobuf';
import { VALUE_TYPE } from '../../block/directory.ts';
import { HAS } from '../../block/head.ts';
import type { RecordList } from '../../block/record-list.ts';
import { addAttribute, addId, emptyShreds, ownColumn, type Shreds, setTimes } from '../../block/shreds.ts';
import { type Instant, readInstant } from '../../otlp/time.ts';
import { OWN } from './columns.ts';

/** A tag and a fixed64. */
const TIME_FIELD_BYTES = 9;

export function shred(source: Buffer, records: RecordList): Shreds {
  const shreds = emptyShreds(records);
  const addName = ownColumn(shreds, OWN.name, VALUE_TYPE.text);
  const addParentId = ownColumn(shreds, OWN.parentId, VALUE_TYPE.id);
  const addStatusMessage = ownColumn(shreds, OWN.statusMessage, VALUE_TYPE.text);
  const addTraceState = ownColumn(shreds, OWN.traceState, VALUE_TYPE.text);
  const addEventTime = ownColumn(shreds, OWN.eventTime, VALUE_TYPE.instant);
  const addEvent = ownColumn(shreds, OWN.event, VALUE_TYPE.message);
  const addLink = ownColumn(shreds, OWN.link, VALUE_TYPE.message);
  const reader = new ByteReader(source);
  const head = new ByteWriter();
  const status = new ByteWriter();
  const start: Instant = { ms: 0, ns: 0 };
  const finish: Instant = { ms: 0, ns: 0 };

  /** In protobuf an empty field is one that was not sent, so `-parent_id:*` must find it. */
  const addUnlessEmpty = (add: typeof addName, fieldStart: number, limit: number): void => {
    const fieldEnd = reader.delimited(limit);
    if (fieldEnd > reader.pos) add(fieldStart, fieldEnd);
    reader.pos = fieldEnd;
  };

  for (let row = 0; row < records.length; row++) {
    const end = records.ends.items[row];
    let has = 0;
    let hasStatus = false;
    head.length = 1;
    status.length = 0;
    reader.pos = records.starts.items[row];
    while (reader.pos < end) {
      const fieldStart = reader.pos;
      const tag = reader.varint();
      switch (tag) {
        case tags.SPAN_ATTRIBUTE:
          addAttribute(shreds, reader, reader.delimited(end));
          break;
        case tags.SPAN_TRACE_ID:
          if (addId(shreds.traceIds, reader, end)) has |= HAS.traceId;
          break;
        case tags.SPAN_ID:
          if (addId(shreds.spanIds, reader, end)) has |= HAS.spanId;
          break;
        case tags.SPAN_PARENT_ID:
          addUnlessEmpty(addParentId, fieldStart, end);
          break;
        case tags.SPAN_NAME:
          addUnlessEmpty(addName, fieldStart, end);
          break;
        case tags.SPAN_TRACE_STATE:
          addUnlessEmpty(addTraceState, fieldStart, end);
          break;
        case tags.SPAN_START:
          readInstant(source, reader.advance(8, end), start);
          if (start.ms > 0 || start.ns > 0) has |= HAS.time;
          break;
        case tags.SPAN_END:
          readInstant(source, reader.advance(8, end), finish);
          if (finish.ms > 0 || finish.ns > 0) has |= HAS.secondTime;
          break;
        case tags.SPAN_EVENT: {
          const eventEnd = reader.delimited(end);
          // Every known encoder writes the time first. One that stands elsewhere stays in its event.
          if (reader.pos < eventEnd && source[reader.pos] === tags.EVENT_TIME)
            addEventTime(reader.advance(TIME_FIELD_BYTES, eventEnd), reader.pos);
          addEvent(reader.pos, eventEnd);
          reader.pos = eventEnd;
          break;
        }
        case tags.SPAN_LINK: {
          const linkEnd = reader.delimited(end);
          addLink(reader.pos, linkEnd);
          reader.pos = linkEnd;
          break;
        }
        case tags.SPAN_STATUS:
          hasStatus = true;
          for (const statusEnd = reader.delimited(end); reader.pos < statusEnd; ) {
            const innerStart = reader.pos;
            const inner = reader.varint();
            if (inner === tags.STATUS_MESSAGE) addUnlessEmpty(addStatusMessage, innerStart, statusEnd);
            else {
              reader.skip(inner, statusEnd);
              status.raw(source, innerStart, reader.pos);
            }
          }
          break;
        case tags.SPAN_KIND:
        case tags.SPAN_FLAGS:
        case tags.SPAN_DROPPED_ATTRIBUTES:
        case tags.SPAN_DROPPED_EVENTS:
        case tags.SPAN_DROPPED_LINKS:
          reader.skip(tag, end);
          head.raw(source, fieldStart, reader.pos);
          break;
        default:
          throw new MalformedError(`a span has the unknown tag ${tag}`);
      }
    }
    if (hasStatus) {
      head.byte(tags.SPAN_STATUS);
      head.delimited(status.bytes, 0, status.length);
    }
    head.bytes[0] = has;
    shreds.headCodes[row] = shreds.heads.intern(head.bytes, 0, head.length);
    shreds.valueEnds[row] = shreds.slots.length;
    setTimes(shreds, row, has, start, finish);
  }
  return shreds;
}
