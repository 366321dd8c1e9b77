/** Valibot schemas as OpenAPI's JSON Schemas. A test checks real answers against them. */

import * as api from '@lanner/protocol/api-schemas';
import {
  type ConversionConfig,
  type JsonSchema,
  toJsonSchema,
  toJsonSchemaDefs,
} from '@valibot/to-json-schema';
import type { GenericSchema } from 'valibot';

/** Generated clients name their types after these. A schema that is not here is written out where it is used. */
const NAMED: Record<string, GenericSchema> = {
  Record: api.RECORD,
  Logs: api.LOGS,
  Span: api.SPAN,
  Spans: api.SPANS,
  Trace: api.TRACE,
  Traces: api.TRACES,
  Durations: api.DURATIONS,
  Services: api.SERVICES,
  Context: api.CONTEXT,
  Count: api.COUNT,
  Histogram: api.HISTOGRAM,
  Series: api.SERIES,
  Stats: api.STATS,
  Comparison: api.COMPARISON,
  Corrections: api.CORRECTIONS,
  Board: api.BOARD,
  SavedSearch: api.SAVED_SEARCH,
  Fields: api.FIELDS,
  Patterns: api.PATTERNS,
  Checkpoint: api.CHECKPOINT,
  Checkpoints: api.CHECKPOINTS,
  Deleted: api.DELETED,
  Devices: api.DEVICES,
  Command: api.COMMAND,
  Confirmed: api.CONFIRMED,
  Target: api.TARGET,
  Status: api.STATUS,
  TableStep: api.TABLE_STEP,
  Deletion: api.DELETION,
  Session: api.SESSION,
  SignIn: api.SIGN_IN,
  Health: api.HEALTH,
  Error: api.ERROR,
};

const pathTo = (name: string) => `#/components/schemas/${name}`;

const CONVERSION: ConversionConfig = {
  target: 'draft-2020-12',
  // What a client sends, not what it is parsed into.
  typeMode: 'input',
  // JSON has only finite numbers, and trimming refuses nothing.
  ignoreActions: ['finite', 'trim'],
  overrideRef: ({ referenceId }) => pathTo(referenceId),
  overrideSchema({ valibotSchema: { type }, jsonSchema }) {
    // It is described by the metadata that follows it.
    if (type === 'custom') return jsonSchema;
    // The keys are causes, to which a later version may add.
    if (type === 'record') return { type: 'object', additionalProperties: jsonSchema.additionalProperties };
    return undefined;
  },
};

export function namedSchemas(): Record<string, JsonSchema> {
  return toJsonSchemaDefs(NAMED, CONVERSION);
}

export function jsonSchemaOf(schema: GenericSchema): JsonSchema {
  const name = Object.keys(NAMED).find((each) => NAMED[each] === schema);
  if (name) return { $ref: pathTo(name) };
  const { $schema, ...converted } = toJsonSchema(schema, CONVERSION);
  return converted;
}
