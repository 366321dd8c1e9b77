// Generates any valid OTLP logs request, in OTLP/JSON's shape, leaning toward the values that break codecs.
import fc from 'fast-check';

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

const logRecord = optional({
  timeUnixNano: time,
  observedTimeUnixNano: time,
  severityNumber: fc.integer({ min: 0, max: 24 }),
  severityText: fc.oneof(fc.constantFrom('WARN', 'warning', '503'), text),
  body: value,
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

const scopeLogs = fc.record(
  { scope, schemaUrl: text, logRecords: fc.array(logRecord, { maxLength: 12 }) },
  { requiredKeys: ['logRecords'] },
);

const resourceLogs = fc.record(
  { resource, schemaUrl: text, scopeLogs: fc.array(scopeLogs, { maxLength: 3 }) },
  { requiredKeys: ['scopeLogs'] },
);

export const anyRequest = fc.record({ resourceLogs: fc.array(resourceLogs, { maxLength: 3 }) });
