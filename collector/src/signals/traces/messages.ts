/** A span's events and links, which are stored as the protobuf that they came in. */

import * as tags from '@lanner/protocol/otlp-tags';
import { ByteReader } from '@lanner/protocol/protobuf';
import { type Instant, readInstant } from '../../otlp/time.ts';
import { type Attributes, readPair, type Value } from '../../otlp/value.ts';
import { OWN } from './columns.ts';

export function readEvent(bytes: Buffer) {
  const time: Instant = { ms: 0, ns: 0 };
  const event = { time, name: '', attributes: new Map() as Attributes, droppedAttributesCount: 0 };
  for (const reader = new ByteReader(bytes); !reader.done; ) {
    const tag = reader.varint();
    if (tag === tags.EVENT_ATTRIBUTE) readPair(reader, reader.delimited(), event.attributes);
    else if (tag === tags.EVENT_NAME) event.name = reader.text();
    else if (tag === tags.EVENT_TIME) readInstant(bytes, reader.advance(8), time);
    else event.droppedAttributesCount = readCount(reader);
  }
  return event;
}

export function readLink(bytes: Buffer) {
  const link = {
    traceId: '',
    spanId: '',
    traceState: '',
    flags: 0,
    attributes: new Map() as Attributes,
    droppedAttributesCount: 0,
  };
  for (const reader = new ByteReader(bytes); !reader.done; ) {
    const tag = reader.varint();
    if (tag === tags.LINK_ATTRIBUTE) readPair(reader, reader.delimited(), link.attributes);
    else if (tag === tags.LINK_TRACE_ID) link.traceId = reader.text('hex');
    else if (tag === tags.LINK_SPAN_ID) link.spanId = reader.text('hex');
    else if (tag === tags.LINK_TRACE_STATE) link.traceState = reader.text();
    else if (tag === tags.LINK_FLAGS) link.flags = bytes.readUInt32LE(reader.advance(4));
    else link.droppedAttributesCount = readCount(reader);
  }
  return link;
}

function readCount(reader: ByteReader): number {
  reader.varint64();
  return reader.low;
}

/** Queries find the attributes of both, an event's name as `event`, and a link's ids as `link` and `link_span_id`. */
export function decodeMessage(key: string, bytes: Buffer): Value {
  const given = (fields: Record<string, string>): Value =>
    new Map(Object.entries(fields).filter(([, text]) => text));
  if (key === OWN.event) {
    const { name, attributes } = readEvent(bytes);
    return [attributes, given({ event: name })];
  }
  const { traceId, spanId, attributes } = readLink(bytes);
  return [attributes, given({ link: traceId, link_span_id: spanId })];
}
