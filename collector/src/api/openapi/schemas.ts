/** JSON Schemas of the answers in ../types.ts. A test checks real answers against them. */

import { LEVELS, SIGNAL_NAMES } from '@lanner/protocol/otlp';
import { PIN_MODES } from '../../devices/messages.ts';

export type Schema = Record<string, unknown>;

export const text: Schema = { type: 'string' };
export const whole: Schema = { type: 'integer' };
export const flag: Schema = { type: 'boolean' };
const number: Schema = { type: 'number' };
const time: Schema = { type: 'string', description: 'RFC 3339 in UTC, with nine decimals' };
const anything: Schema = { description: 'Any JSON' };
const map: Schema = { type: 'object' };

export const ref = (name: string): Schema => ({ $ref: `#/components/schemas/${name}` });
const listOf = (items: Schema): Schema => ({ type: 'array', items });
const orNull = (schema: Schema): Schema => ({ anyOf: [schema, { type: 'null' }] });
const countsBy: Schema = { type: 'object', additionalProperties: whole };

/** A name that ends in `?` is optional. */
function object(members: Record<string, Schema>): Schema {
  return {
    type: 'object',
    properties: Object.fromEntries(
      Object.entries(members).map(([name, schema]) => [name.replace('?', ''), schema]),
    ),
    required: Object.keys(members).filter((name) => !name.endsWith('?')),
  };
}

const levels = object(Object.fromEntries(LEVELS.map((level) => [level, whole])));
const valueCounts = listOf(object({ value: anything, count: whole }));
const scanned = { 'unreadableBlocks?': whole };
const sampling = {
  total: whole,
  sampled: { ...whole, description: 'When less than total, the other counts are estimates' },
};
const axis = { stepMs: whole, times: listOf(time) };

export const SCHEMAS = {
  Record: object({
    id: text,
    time,
    observedTime: time,
    service: text,
    level: { enum: LEVELS },
    severityNumber: whole,
    severityText: text,
    body: anything,
    'bodyFields?': map,
    'bodyMessage?': text,
    attributes: map,
    resource: map,
    scope: object({ name: text, version: text, attributes: map }),
    'traceId?': text,
    'spanId?': text,
    'eventName?': text,
    'flags?': whole,
    'droppedAttributesCount?': whole,
  }),
  Logs: object({ records: listOf(ref('Record')), next: orNull(text), tail: text, ...scanned }),
  Context: object({
    before: listOf(ref('Record')),
    record: ref('Record'),
    after: listOf(ref('Record')),
    ...scanned,
  }),
  Count: object({ total: whole, 'groups?': valueCounts, 'other?': whole, ...scanned }),
  Histogram: object({
    total: whole,
    stepMs: whole,
    buckets: listOf(object({ time, count: whole, levels })),
    ...scanned,
  }),
  Series: object({
    ...axis,
    series: listOf(object({ value: anything, count: whole, points: listOf(orNull(number)) })),
    otherSeries: whole,
    ...scanned,
  }),
  Fields: object({
    ...sampling,
    fields: listOf(object({ name: text, count: whole, numeric: flag, distinct: whole, values: valueCounts })),
    otherFields: whole,
    ...scanned,
  }),
  Patterns: object({
    ...sampling,
    ...axis,
    patterns: listOf(
      object({
        parts: orNull(listOf(text)),
        query: orNull(text),
        count: whole,
        levels,
        counts: listOf(whole),
      }),
    ),
    otherPatterns: whole,
    ...scanned,
  }),
  Checkpoint: object({
    service: text,
    name: text,
    status: { enum: ['DONE', 'IN_PROGRESS', 'FAILED', 'SKIPPED'] },
    progress: orNull({ type: 'number', minimum: 0, maximum: 100 }),
    note: orNull(text),
    'data?': anything,
    'types?': anything,
    updatedAt: time,
    version: text,
  }),
  Checkpoints: object({ checkpoints: listOf(ref('Checkpoint')), next: orNull(text) }),
  Deleted: object({ deleted: flag }),
  Devices: object({
    devices: listOf(
      object({
        id: text,
        host: text,
        online: flag,
        problem: orNull(text),
        seenAt: text,
        model: orNull(text),
        firmware: orNull(text),
        protocol: orNull(text),
        port: orNull(text),
        pins: listOf(
          object({
            pin: text,
            name: orNull(text),
            mode: { enum: PIN_MODES },
            unit: orNull(text),
            max: orNull(number),
            value: orNull(number),
            volts: orNull(number),
            time: orNull(text),
            alarm: { enum: ['above', 'below', null] },
          }),
        ),
      }),
    ),
  }),
  Command: object({ device: text, pin: text, value: number }),
  Confirmed: object({ id: text, confirmed: flag }),
  Target: object({
    name: text,
    signal: { enum: SIGNAL_NAMES },
    url: text,
    protocol: text,
    state: { enum: ['ok', 'retrying', 'held', 'stopped'] },
    backlog: object({ records: whole, bytes: whole, maxBytes: whole }),
    lagSeconds: number,
    sent: whole,
    filtered: whole,
    dropped: countsBy,
    sentPerSecond: number,
    lastError: orNull(object({ message: text, time: text })),
  }),
  Status: object({
    version: text,
    roles: listOf(text),
    endpoints: object({ dashboard: text, otlpHttp: orNull(text), otlpGrpc: orNull(text) }),
    database: text,
    pending: orNull(whole),
    lagSeconds: orNull(number),
    stream: orNull(object({ bytes: whole, maxBytes: whole })),
    storedBytes: orNull(whole),
    storedRecords: orNull(whole),
    blocks: orNull(whole),
    setAside: orNull(whole),
    removed: orNull(countsBy),
    retention: object({ maxAgeSeconds: orNull(number), maxBytes: orNull(whole) }),
    received: object({
      requests: whole,
      records: whole,
      spans: whole,
      dataPoints: whole,
      rejectedRecords: countsBy,
      refusedRequests: countsBy,
    }),
    rates: object({ receivedPerSecond: number, storedPerSecond: number }),
    unreadableBlocks: whole,
    targets: orNull(listOf(ref('Target'))),
    active: object({ queries: whole, tails: whole, bytesInFlight: whole }),
    problems: object({ postgres: orNull(text), nats: orNull(text), writer: orNull(text) }),
  }),
  TableStep: object({ table: text, added: whole, cursor: map, isCurrent: flag }),
  Deletion: object({ matched: whole, deleted: whole, confirm: orNull(text), ...scanned }),
  Session: object({ hasLogin: flag, right: { enum: ['ingest', 'read', 'admin', null] } }),
  SignIn: object({ token: text }),
  Health: object({ status: text }),
  Error: object({ error: object({ code: text, message: text, 'position?': whole }) }),
};
