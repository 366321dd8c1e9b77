// Generates any valid OTLP request, in OTLP/JSON's shape, leaning toward the values that break codecs.
import fc from 'fast-check';
import { SIGNALS } from './otlp.js';

/** Set `SEED` to explore other cases, and `RUNS` to multiply their number. */
export function seeded(numRuns) {
  return { seed: Number(process.env.SEED ?? 20261), numRuns: numRuns * Number(process.env.RUNS ?? 1) };
}

const text = fc.oneof(
  fc.constantFrom('', 'a', 'GET', 'a\0b', '__proto__', '\uFEFFx', '<b>"\\</b>', 'x'.repeat(200), '日本語'),
  fc.string({ unit: 'binary', maxLength: 12 }),
);

const int64 = fc.oneof(
  fc.bigInt({ min: -300n, max: 300n }),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  fc.constantFrom(
    2n ** 51n - 1n,
    2n ** 51n,
    1n - 2n ** 51n,
    2n ** 53n - 1n,
    2n ** 53n,
    2n ** 53n + 1n,
    -(2n ** 53n),
  ),
);

const double = fc
  .oneof(
    fc.double(),
    fc.integer({ min: -9999, max: 9999 }).map((cents) => cents / 100),
  )
  // JSON.stringify writes these as null, null and 0.
  .map((value) => (Object.is(value, -0) && '-0') || (Number.isFinite(value) ? value : String(value)));

const pairsOf = (value, maxLength) =>
  fc.uniqueArray(fc.record({ key: text, value }), { selector: ({ key }) => key, maxLength });

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.record({ stringValue: text }),
    fc.record({ boolValue: fc.boolean() }),
    fc.record({ intValue: int64.map(String) }),
    fc.record({ doubleValue: double }),
    fc.record({
      bytesValue: fc
        .base64String({ maxLength: 12 })
        .map((each) => Buffer.from(each, 'base64').toString('base64')),
    }),
    fc.constant({}),
    fc.record({ arrayValue: fc.record({ values: fc.array(tie('value'), { maxLength: 3 }) }) }),
    fc.record({ kvlistValue: fc.record({ values: pairsOf(tie('value'), 3) }) }),
  ),
}));

const attributes = fc.oneof(
  { weight: 9, arbitrary: pairsOf(value, 5) },
  { weight: 1, arbitrary: pairsOf(value, 90) },
);
const uint32 = fc.nat({ max: 2 ** 32 - 1 });

const time = fc
  .oneof(
    fc.constantFrom(0n, 1n, 2n ** 63n, 2n ** 64n - 1n),
    fc.bigInt({ min: 0n, max: 2n ** 64n - 1n }),
    fc.bigInt({ min: 0n, max: 5_000_000n }).map((offset) => 1_700_000_000_000_000_000n + offset * 1000n),
  )
  .map(String);

const idOf = (length) =>
  fc
    .uint8Array({ minLength: length, maxLength: length })
    .filter((bytes) => bytes.some(Boolean))
    .map((bytes) => Buffer.from(bytes).toString('hex'));

const optional = (fields) => fc.record(fields, { requiredKeys: [] });

/** Bodies that Lanner reads fields and a level from, and must still keep as they came. */
const structuredText = fc
  .tuple(fc.constantFrom('error', 'WARN', 'info', 'loud'), text.map(JSON.stringify), fc.nat(2))
  .map(([level, quoted, shape]) => ({
    stringValue: [
      `{ "level": "${level}", "msg": ${quoted}, "n": 1.50, "n": 1e999, "half": "\\ud800" }\n`,
      `level=${level}  msg=${quoted} n=007`,
      `\x1b[31m${level}\x1b[0m\u00a0e\u0301 ${quoted}`,
    ][shape],
  }));

const logRecord = optional({
  timeUnixNano: time,
  observedTimeUnixNano: time,
  severityNumber: fc.integer({ min: 0, max: 24 }),
  severityText: fc.oneof(fc.constantFrom('WARN', 'warning', '503'), text),
  body: fc.oneof({ weight: 3, arbitrary: value }, { weight: 1, arbitrary: structuredText }),
  attributes,
  droppedAttributesCount: uint32,
  flags: uint32,
  traceId: idOf(16),
  spanId: idOf(8),
  eventName: text,
});

const service = fc
  .constantFrom('shop', 'a\0b', 'ünï')
  .map((name) => ({ key: 'service.name', value: { stringValue: name } }));

const resource = optional({
  attributes: fc.tuple(service, pairsOf(value, 3)).map(([name, others]) => [name, ...others]),
  droppedAttributesCount: uint32,
  entityRefs: fc.array(
    optional({ schemaUrl: text, type: text, idKeys: fc.array(text), descriptionKeys: fc.array(text) }),
    {
      maxLength: 1,
    },
  ),
});

const scope = optional({
  name: text,
  version: text,
  attributes: pairsOf(value, 3),
  droppedAttributesCount: uint32,
});

function requestOf(signal, item) {
  const [resources, scopes, items] = SIGNALS[signal].levels;
  const scopeGroup = fc.record(
    { scope, schemaUrl: text, [items]: fc.array(item, { maxLength: 12 }) },
    { requiredKeys: [items] },
  );
  const resourceGroup = fc.record(
    { resource, schemaUrl: text, [scopes]: fc.array(scopeGroup, { maxLength: 3 }) },
    { requiredKeys: [scopes] },
  );
  return fc.record({ [resources]: fc.array(resourceGroup, { maxLength: 3 }) });
}

export const anyRequest = requestOf('logs', logRecord);

const few = (item) => fc.array(item, { maxLength: 3 });
const uint64 = time;
const int32 = fc.integer({ min: -(2 ** 31), max: 2 ** 31 - 1 });
const described = { attributes: pairsOf(value, 3), droppedAttributesCount: uint32 };
const context = { traceId: idOf(16), spanId: idOf(8), traceState: text, flags: uint32 };

const span = optional({
  ...context,
  ...described,
  attributes,
  parentSpanId: idOf(8),
  name: text,
  kind: fc.nat({ max: 5 }),
  startTimeUnixNano: time,
  endTimeUnixNano: time,
  events: few(optional({ ...described, timeUnixNano: time, name: text })),
  droppedEventsCount: uint32,
  links: few(optional({ ...context, ...described })),
  droppedLinksCount: uint32,
  status: optional({ message: text, code: fc.nat({ max: 2 }) }),
});

const withNumber = (fields) =>
  fc.oneof(optional({ ...fields, asDouble: double }), optional({ ...fields, asInt: int64.map(String) }));
const exemplars = few(
  withNumber({
    filteredAttributes: pairsOf(value, 2),
    timeUnixNano: time,
    traceId: idOf(16),
    spanId: idOf(8),
  }),
);
const point = { attributes: pairsOf(value, 2), startTimeUnixNano: time, timeUnixNano: time, flags: uint32 };
const spread = { ...point, exemplars, count: uint64, sum: double, min: double, max: double };
const buckets = optional({ offset: int32, bucketCounts: few(uint64) });
const aggregationTemporality = fc.nat({ max: 2 });
const numberPoints = few(withNumber({ ...point, exemplars }));

const metric = fc.oneof(
  ...Object.entries({
    gauge: { dataPoints: numberPoints },
    sum: { dataPoints: numberPoints, aggregationTemporality, isMonotonic: fc.boolean() },
    histogram: {
      dataPoints: few(optional({ ...spread, bucketCounts: few(uint64), explicitBounds: few(double) })),
      aggregationTemporality,
    },
    exponentialHistogram: {
      dataPoints: few(
        optional({
          ...spread,
          scale: int32,
          zeroCount: uint64,
          zeroThreshold: double,
          positive: buckets,
          negative: buckets,
        }),
      ),
      aggregationTemporality,
    },
    summary: {
      dataPoints: few(
        optional({
          ...point,
          count: uint64,
          sum: double,
          quantileValues: few(optional({ quantile: double, value: double })),
        }),
      ),
    },
  }).map(([kind, fields]) =>
    optional({
      name: text,
      description: text,
      unit: text,
      metadata: pairsOf(value, 2),
      [kind]: optional(fields),
    }),
  ),
);

export const ANY_REQUEST = {
  logs: anyRequest,
  traces: requestOf('traces', span),
  metrics: requestOf('metrics', metric),
};
