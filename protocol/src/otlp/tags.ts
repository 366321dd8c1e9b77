/**
 * Wire tags (field number × 8 + wire type) for the code that reads and writes OTLP without the schema.
 * https://github.com/open-telemetry/opentelemetry-proto/blob/main/opentelemetry/proto/logs/v1/logs.proto
 */

export const REQUEST_RESOURCE_LOGS = 0x0a;

/** ResourceLogs and ScopeLogs have one shape: an origin (resource or scope), its children, a schema URL. */
export const GROUP_ORIGIN = 0x0a;
export const GROUP_CHILD = 0x12;
export const GROUP_SCHEMA_URL = 0x1a;

export const RESOURCE_ATTRIBUTE = 0x0a;

export const SCOPE_NAME = 0x0a;
export const SCOPE_VERSION = 0x12;
export const SCOPE_ATTRIBUTE = 0x1a;

export const RECORD_TIME = 0x09;
export const RECORD_SEVERITY_NUMBER = 0x10;
export const RECORD_SEVERITY_TEXT = 0x1a;
export const RECORD_BODY = 0x2a;
export const RECORD_ATTRIBUTE = 0x32;
export const RECORD_DROPPED_ATTRIBUTES = 0x38;
export const RECORD_FLAGS = 0x45;
export const RECORD_TRACE_ID = 0x4a;
export const RECORD_SPAN_ID = 0x52;
export const RECORD_OBSERVED_TIME = 0x59;
export const RECORD_EVENT_NAME = 0x62;

export const SPAN_TRACE_ID = 0x0a;
export const SPAN_ID = 0x12;
export const SPAN_TRACE_STATE = 0x1a;
export const SPAN_PARENT_ID = 0x22;
export const SPAN_NAME = 0x2a;
export const SPAN_KIND = 0x30;
export const SPAN_START = 0x39;
export const SPAN_END = 0x41;
export const SPAN_ATTRIBUTE = 0x4a;
export const SPAN_DROPPED_ATTRIBUTES = 0x50;
export const SPAN_EVENT = 0x5a;
export const SPAN_DROPPED_EVENTS = 0x60;
export const SPAN_LINK = 0x6a;
export const SPAN_DROPPED_LINKS = 0x70;
export const SPAN_STATUS = 0x7a;
export const SPAN_FLAGS = 0x85;

export const STATUS_MESSAGE = 0x12;
export const STATUS_CODE = 0x18;

export const EVENT_TIME = 0x09;
export const EVENT_NAME = 0x12;
export const EVENT_ATTRIBUTE = 0x1a;

export const LINK_TRACE_ID = 0x0a;
export const LINK_SPAN_ID = 0x12;
export const LINK_TRACE_STATE = 0x1a;
export const LINK_ATTRIBUTE = 0x22;
export const LINK_FLAGS = 0x35;

export const PAIR_KEY = 0x0a;
export const PAIR_VALUE = 0x12;

export const VALUE_STRING = 0x0a;
export const VALUE_BOOL = 0x10;
export const VALUE_INT = 0x18;
export const VALUE_DOUBLE = 0x21;
export const VALUE_ARRAY = 0x2a;
export const VALUE_MAP = 0x32;
export const VALUE_BYTES = 0x3a;

/** The elements of an ArrayValue, and the pairs of a KeyValueList. */
export const LIST_ITEM = 0x0a;

export const TRACE_ID_BYTES = 16;
export const SPAN_ID_BYTES = 8;
