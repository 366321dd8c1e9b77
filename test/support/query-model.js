// Generated records and queries. Each query comes with its own naive test over the API's plain objects,
// written from docs/queries.md with regular expressions, and sharing no code with the collector.
import fc from 'fast-check';
import { logRecord, logsRequest } from './otlp.js';

const LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal'];
const WORDS = [
  'time',
  'timeout',
  'Timeouts',
  'uptime',
  'GET',
  'école',
  'ÉCOLES',
  '接続',
  '続く',
  '7',
  '70',
  '1.5',
  '10.0.0.1',
  'true',
  'shop',
];
const RARE_WORDS = Array.from({ length: 30 }, (_, n) => `rare${n}`);
const SERVICES = ['shop', 'Shop-API', 'time'];
const IDS = ['ab'.repeat(16), `70${'cd'.repeat(15)}`];
const KEYS = ['a', 'b', 'n', 'a.b', 'region', 'level'];
const FIELDS = [
  ...KEYS,
  'a.n',
  'a.b.n',
  'b.a',
  'service',
  'body',
  'body.n',
  'event',
  'scope',
  'trace_id',
  'attributes.region',
  'attributes.level',
  'resource.region',
  'k3',
  'k77',
  'k99.n',
  'missing',
];

export const FIRST_MS = Date.parse('2024-01-01T00:00:00Z');

const word = fc.oneof(
  { weight: 5, arbitrary: fc.constantFrom(...WORDS) },
  { weight: 1, arbitrary: fc.constantFrom(...RARE_WORDS) },
);
const sentence = fc
  .array(fc.tuple(word, fc.constantFrom(' ', ' ', '', '_', ': ')), { maxLength: 4 })
  .map((parts) => parts.flat().slice(0, -1).join(''));
const number = fc.constantFrom(-7, 0, 7, 70, 1.5, 7.25, 1e21, 2n ** 60n, NaN);
const scalar = fc.oneof(word, sentence, number, fc.constantFrom(true, null, ''));
const mapOf = (value) => fc.dictionary(fc.constantFrom(...KEYS), value, { maxKeys: 4 });
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    scalar,
    scalar,
    fc.array(tie('value'), { maxLength: 3 }),
    mapOf(tie('value')),
  ),
}));

/** More keys than a block has columns. */
const manyKeys = fc
  .array(value, { minLength: 100, maxLength: 100 })
  .map((values) => Object.fromEntries(values.map((each, n) => [`k${n}`, each])));

const record = fc
  .tuple(
    fc.oneof(sentence, sentence, value),
    fc.oneof({ weight: 15, arbitrary: mapOf(value) }, { weight: 1, arbitrary: manyKeys }),
    fc.record(
      { severityNumber: fc.nat(24), eventName: word, traceId: fc.constantFrom(...IDS) },
      { requiredKeys: [] },
    ),
    fc.tuple(fc.nat(3000), fc.constantFrom(0, 1, 500_000)),
  )
  .map(([body, attributes, fields, [ms, ns]]) => ({ record: logRecord(body, attributes, fields), ms, ns }));

/** A request whose records lie within three seconds, somewhere in the minute from FIRST_MS. */
export const modelRequest = fc
  .tuple(
    fc.constantFrom(...SERVICES),
    mapOf(scalar),
    fc.option(word),
    fc.array(record, { maxLength: 40, size: 'max' }),
    fc.nat(57),
  )
  .map(([service, resource, scope, records, second]) => {
    const timed = records.map(({ record, ms, ns }) => ({
      ...record,
      timeUnixNano: String(BigInt(FIRST_MS + second * 1000 + ms) * 1_000_000n + BigInt(ns)),
    }));
    const request = logsRequest(service, timed, resource);
    request.resourceLogs[0].scopeLogs[0].scope = { name: scope ?? '' };
    return request;
  });

const isMap = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const leaves = (value) => (typeof value === 'object' ? Object.values(value ?? {}).flatMap(leaves) : [value]);

function at(value, path) {
  if (Array.isArray(value)) return value.flatMap((item) => at(item, path));
  return Object.entries(isMap(value) ? value : {}).flatMap(([key, item]) => {
    if (key === path) return [item];
    return path.startsWith(`${key}.`) ? at(item, path.slice(key.length + 1)) : [];
  });
}

/** All values of a field in a record. None means that it lacks the field. */
export function valuesOf(record, name) {
  const builtIn = {
    service: record.service,
    level: record.level,
    event: record.eventName,
    trace_id: record.traceId,
    scope: record.scope.name,
  };
  if (name in builtIn) return builtIn[name] ? [builtIn[name]] : [];
  if (name === 'body') return record.body === null ? [] : [record.body];
  if (/^(attributes|resource)\./.test(name)) return at(record, name);
  return (
    [record.attributes, record.resource, { body: record.body }]
      .map((place) => at(place, name))
      .find(({ length }) => length) ?? []
  );
}

const elementsOf = (record, name) =>
  valuesOf(record, name)
    .flat(Infinity)
    .filter((each) => typeof each !== 'object');

const JOINS = String.raw`(?:(?![\p{sc=Han}\p{sc=Hiragana}])[\p{L}\p{N}])`;
const BOUNDARY = `(?:(?<!${JOINS})|(?!${JOINS}))`;
const globOf = (text) => text.replace(/\./g, '\\.').replace(/\*/g, '.*');
const quoteIfNeeded = (text) => (/^$|[ :]/.test(text) ? `"${text}"` : text);

const pattern = fc.oneof(
  word,
  word.map((text) => text.toUpperCase()),
  sentence,
  fc
    .tuple(word, fc.nat(4), fc.constantFrom('$*', '*$', '*$*', '$*t', 't*$'))
    .map(([text, cut, shape]) => shape.replace('$', text.slice(0, cut + 1))),
  fc.constantFrom(...IDS, 'abab*', 'nan', '25', '1e+21', '1152921504606846976', '7.0'),
);

const textTerm = pattern.filter(Boolean).map((text) => {
  const expression = new RegExp(BOUNDARY + globOf(text) + BOUNDARY, 'iu');
  const test = ({ body, service, attributes, traceId = null }) =>
    leaves([body, service, attributes, traceId]).some((each) => expression.test(each));
  return { q: quoteIfNeeded(text), test };
});

const field = fc.constantFrom(...FIELDS.filter((name) => name !== 'level'));
export const groupField = fc.constantFrom(...FIELDS);

const equalsTerm = fc.tuple(field, pattern).map(([name, text]) => {
  const expression = new RegExp(`^${globOf(text)}$`, 'iu');
  const equals = (each) => expression.test(each) || (text !== '' && each === Number(text));
  return { q: `${name}:${quoteIfNeeded(text)}`, test: (record) => elementsOf(record, name).some(equals) };
});

const COMPARISONS = {
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
};
const comparison = fc.constantFrom(...Object.keys(COMPARISONS));
const bound = fc.constantFrom(-7, 0, 1.5, 7, 70, 1e6);
const numbersOf = (record, name) =>
  elementsOf(record, name)
    .filter((each) => /^-?\d+(\.\d+)?(e\+\d+)?$/.test(each))
    .map(Number);

const term = fc.oneof(
  textTerm,
  textTerm,
  equalsTerm,
  equalsTerm,
  fc
    .constantFrom(...SERVICES)
    .map((name) => ({ q: `service:${name}`, test: ({ service }) => service === name })),
  field.map((name) => ({ q: `${name}:*`, test: (record) => valuesOf(record, name).length > 0 })),
  fc.tuple(field, comparison, bound).map(([name, sign, limit]) => ({
    q: `${name}:${sign}${limit}`,
    test: (record) => numbersOf(record, name).some((each) => COMPARISONS[sign](each, limit)),
  })),
  fc.tuple(field, bound, bound).map(([name, low, high]) => ({
    q: `${name}:[${low} TO ${high}]`,
    test: (record) => numbersOf(record, name).some((each) => each >= low && each <= high),
  })),
  fc.tuple(comparison, fc.nat(5)).map(([sign, rank]) => ({
    q: `level:${sign}${LEVELS[rank]}`,
    test: ({ level }) => COMPARISONS[sign](LEVELS.indexOf(level), rank),
  })),
  fc.tuple(fc.nat(5), fc.nat(5)).map((ranks) => ({
    q: `level:(${LEVELS[ranks[0]]} OR ${LEVELS[ranks[1]]})`,
    test: ({ level }) => ranks.includes(LEVELS.indexOf(level)),
  })),
);

export const { modelQuery } = fc.letrec((tie) => ({
  modelQuery: fc.oneof(
    { maxDepth: 2 },
    term,
    term,
    fc
      .tuple(fc.constantFrom('-', 'NOT '), tie('modelQuery'))
      .map(([not, { q, test }]) => ({ q: `${not}(${q})`, test: (record) => !test(record) })),
    fc
      .tuple(tie('modelQuery'), fc.constantFrom(' ', ' AND ', ' OR '), tie('modelQuery'))
      .map(([a, operator, b]) => ({
        q: `(${a.q}${operator}${b.q})`,
        test: (record) =>
          operator === ' OR ' ? a.test(record) || b.test(record) : a.test(record) && b.test(record),
      })),
  ),
}));
