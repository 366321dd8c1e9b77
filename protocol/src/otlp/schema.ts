/** OTLP's shared messages and those of logs, as data for the JSON codecs and for the repair of odd records. */

import { DELIMITED, FIXED32, FIXED64, VARINT } from '../protobuf/reader.ts';

const WIRE_TYPES = {
  string: DELIMITED,
  bytes: DELIMITED,
  traceId: DELIMITED,
  spanId: DELIMITED,
  bool: VARINT,
  int64: VARINT,
  uint32: VARINT,
  uint64: VARINT,
  sint32: VARINT,
  severity: VARINT,
  enum: VARINT,
  fixed32: FIXED32,
  fixed64: FIXED64,
  sfixed64: FIXED64,
  double: FIXED64,
};

export type Scalar = keyof typeof WIRE_TYPES;

export interface Field {
  tag: number;
  /** As OTLP/JSON spells it. */
  name: string;
  type: Scalar | Message;
  repeated: boolean;
  /** A run of numbers under one tag. */
  packed?: true;
}

export interface Message {
  fields: Field[];
  /** An array or a map: it counts as one level of nesting. */
  nests?: true;
}

export function one(number: number, name: string, type: Scalar | Message): Field {
  const wireType = typeof type === 'string' ? WIRE_TYPES[type] : DELIMITED;
  return { tag: number * 8 + wireType, name, type, repeated: false };
}

export function many(number: number, name: string, type: Scalar | Message): Field {
  return { ...one(number, name, type), repeated: true };
}

/** A list of numbers is written packed, and may be read in either form. */
export function numbers(number: number, name: string, type: Scalar): Field[] {
  const unpacked = many(number, name, type);
  return [{ ...unpacked, tag: number * 8 + DELIMITED, packed: true }, unpacked];
}

export function wireTypeOf(type: Scalar): number {
  return WIRE_TYPES[type];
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

/** Every signal's request has one shape: resources, which hold scopes, which hold items. */
export interface RequestSchema {
  request: Message;
  resourceGroup: Message;
  scopeGroup: Message;
  item: Message;
  /** The three lists, as OTLP/JSON spells them. */
  names: Record<'resources' | 'scopes' | 'items', string>;
}

export function requestSchema(suffix: string, itemsName: string, item: Message): RequestSchema {
  const schemaUrl = one(3, 'schemaUrl', 'string');
  const scopeGroup = { fields: [one(1, 'scope', SCOPE), many(2, itemsName, item), schemaUrl] };
  const resourceGroup = {
    fields: [one(1, 'resource', RESOURCE), many(2, `scope${suffix}`, scopeGroup), schemaUrl],
  };
  return {
    request: { fields: [many(1, `resource${suffix}`, resourceGroup)] },
    resourceGroup,
    scopeGroup,
    item,
    names: { resources: `resource${suffix}`, scopes: `scope${suffix}`, items: itemsName },
  };
}

export const LOGS = requestSchema('Logs', 'logRecords', LOG_RECORD);
