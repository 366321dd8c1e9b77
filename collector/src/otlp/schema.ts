/** The messages of an OTLP logs request, as data for the JSON reader and for the repair of odd records. */

import { DELIMITED, FIXED32, FIXED64, VARINT } from '../bytes/reader.ts';

const WIRE_TYPES = {
  string: DELIMITED,
  bytes: DELIMITED,
  traceId: DELIMITED,
  spanId: DELIMITED,
  bool: VARINT,
  int64: VARINT,
  uint32: VARINT,
  severity: VARINT,
  fixed32: FIXED32,
  fixed64: FIXED64,
  double: FIXED64,
};

export type Scalar = keyof typeof WIRE_TYPES;

export interface Field {
  tag: number;
  /** As OTLP/JSON spells it. */
  name: string;
  type: Scalar | Message;
  repeated: boolean;
}

export interface Message {
  fields: Field[];
  /** An array or a map: it counts as one level of nesting. */
  nests?: true;
}

function one(number: number, name: string, type: Scalar | Message): Field {
  const wireType = typeof type === 'string' ? WIRE_TYPES[type] : DELIMITED;
  return { tag: number * 8 + wireType, name, type, repeated: false };
}

function many(number: number, name: string, type: Scalar | Message): Field {
  return { ...one(number, name, type), repeated: true };
}

export const ANY_VALUE: Message = { fields: [] };

export const KEY_VALUE: Message = { fields: [one(1, 'key', 'string'), one(2, 'value', ANY_VALUE)] };

ANY_VALUE.fields.push(
  one(1, 'stringValue', 'string'),
  one(2, 'boolValue', 'bool'),
  one(3, 'intValue', 'int64'),
  one(4, 'doubleValue', 'double'),
  one(5, 'arrayValue', { fields: [many(1, 'values', ANY_VALUE)], nests: true }),
  one(6, 'kvlistValue', { fields: [many(1, 'values', KEY_VALUE)], nests: true }),
  one(7, 'bytesValue', 'bytes'),
);

const ENTITY_REF: Message = {
  fields: [
    one(1, 'schemaUrl', 'string'),
    one(2, 'type', 'string'),
    many(3, 'idKeys', 'string'),
    many(4, 'descriptionKeys', 'string'),
  ],
};

const RESOURCE: Message = {
  fields: [
    many(1, 'attributes', KEY_VALUE),
    one(2, 'droppedAttributesCount', 'uint32'),
    many(3, 'entityRefs', ENTITY_REF),
  ],
};

const SCOPE: Message = {
  fields: [
    one(1, 'name', 'string'),
    one(2, 'version', 'string'),
    many(3, 'attributes', KEY_VALUE),
    one(4, 'droppedAttributesCount', 'uint32'),
  ],
};

export const LOG_RECORD: Message = {
  fields: [
    one(1, 'timeUnixNano', 'fixed64'),
    one(2, 'severityNumber', 'severity'),
    one(3, 'severityText', 'string'),
    one(5, 'body', ANY_VALUE),
    many(6, 'attributes', KEY_VALUE),
    one(7, 'droppedAttributesCount', 'uint32'),
    one(8, 'flags', 'fixed32'),
    one(9, 'traceId', 'traceId'),
    one(10, 'spanId', 'spanId'),
    one(11, 'observedTimeUnixNano', 'fixed64'),
    one(12, 'eventName', 'string'),
  ],
};

export const SCOPE_LOGS: Message = {
  fields: [one(1, 'scope', SCOPE), many(2, 'logRecords', LOG_RECORD), one(3, 'schemaUrl', 'string')],
};

export const RESOURCE_LOGS: Message = {
  fields: [one(1, 'resource', RESOURCE), many(2, 'scopeLogs', SCOPE_LOGS), one(3, 'schemaUrl', 'string')],
};

export const LOGS_REQUEST: Message = { fields: [many(1, 'resourceLogs', RESOURCE_LOGS)] };
