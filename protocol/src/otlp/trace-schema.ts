/** https://github.com/open-telemetry/opentelemetry-proto/blob/main/opentelemetry/proto/trace/v1/trace.proto */

import { KEY_VALUE, type Message, many, one, requestSchema } from './schema.ts';

const EVENT: Message = {
  fields: [
    one(1, 'timeUnixNano', 'fixed64'),
    one(2, 'name', 'string'),
    many(3, 'attributes', KEY_VALUE),
    one(4, 'droppedAttributesCount', 'uint32'),
  ],
};

const CONTEXT = [one(1, 'traceId', 'traceId'), one(2, 'spanId', 'spanId'), one(3, 'traceState', 'string')];

const LINK: Message = {
  fields: [
    ...CONTEXT,
    many(4, 'attributes', KEY_VALUE),
    one(5, 'droppedAttributesCount', 'uint32'),
    one(6, 'flags', 'fixed32'),
  ],
};

export const TRACES = requestSchema('Spans', 'spans', {
  fields: [
    ...CONTEXT,
    one(4, 'parentSpanId', 'spanId'),
    one(5, 'name', 'string'),
    one(6, 'kind', 'enum'),
    one(7, 'startTimeUnixNano', 'fixed64'),
    one(8, 'endTimeUnixNano', 'fixed64'),
    many(9, 'attributes', KEY_VALUE),
    one(10, 'droppedAttributesCount', 'uint32'),
    many(11, 'events', EVENT),
    one(12, 'droppedEventsCount', 'uint32'),
    many(13, 'links', LINK),
    one(14, 'droppedLinksCount', 'uint32'),
    one(15, 'status', { fields: [one(2, 'message', 'string'), one(3, 'code', 'enum')] }),
    one(16, 'flags', 'fixed32'),
  ],
});
