// Generated records and queries. Each query comes with its own naive test over the API's plain objects,
// written from docs/reference/queries.md with regular expressions, and sharing no code with the collector.
import fc from 'fast-check';
import { keyValues, logRecord, logsRequest } from './otlp.js';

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
  'e\u0301cole',
];
const RARE_WORDS = Array.from({ length: 30 }, (_, n) => `rare${n}`);
const SERVICES = ['shop', 'Shop-API', 'time'];
const IDS = ['ab'.repeat(16), `70${'cd'.repeat(15)}`];
const KEYS = ['a', 'b', 'n', 'a.b', 'region', 'level', 'resource', 'event'];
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
  'resource.n',
  'body.a',
  'body.level',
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
const joined = (words, separators) =>
  fc
    .array(fc.tuple(words, fc.constantFrom(...separators)), { maxLength: 4 })
    .map((parts) => parts.flat().slice(0, -1).join(''));
const phrase = joined(word, [' ', ' ', '', '_', ': ']);

/** As Python writes JSON. */
const toAscii = (text) =>
  text.replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
const DISGUISES = [
  (text) => `\x1b[1;31m${text}\x1b[0m`,
  (text) => `${text.slice(0, 2)}\x1b[K${text.slice(2)}`,
  (text) => text.normalize('NFD'),
  (text) => `\\n${text}`,
  toAscii,
];
const disguised = fc.tuple(word, fc.constantFrom(...DISGUISES)).map(([text, disguise]) => disguise(text));
const sentence = fc.oneof(phrase, joined(fc.oneof(word, disguised), [' ', '\u00a0', '\\t', '']));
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

const bodyLevel = fc.constantFrom(...LEVELS);
const jsonValue = fc.oneof(word, sentence, fc.constantFrom(-7, 7, 70, 1.5, true, null));
const jsonBody = fc
  .tuple(
    mapOf(fc.oneof(jsonValue, jsonValue, fc.array(jsonValue, { maxLength: 2 }), mapOf(jsonValue))),
    bodyLevel,
    fc.boolean(),
  )
  .map(([fields, level, isAscii]) => {
    const json = JSON.stringify({ ...fields, level }).replaceAll(':70', ':7e1');
    return isAscii ? toAscii(json) : json;
  });
const logfmtBody = fc
  .tuple(
    bodyLevel,
    fc.constantFrom('a', 'b', 'region'),
    phrase.filter((text) => /[a-z]{2}/.test(text) && text !== 'true'),
  )
  .map(([level, key, text]) => `level=${level} ${key}="${text}"`);

const record = fc
  .tuple(
    fc.oneof(sentence, sentence, value, jsonBody, logfmtBody),
    fc.oneof({ weight: 15, arbitrary: mapOf(value) }, { weight: 1, arbitrary: manyKeys }),
    fc.record(
      {
        severityNumber: fc.oneof(fc.nat(24), fc.constant(0)),
        eventName: word,
        traceId: fc.constantFrom(...IDS),
      },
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

const SPAN_FIELDS = ['name', 'kind', 'status', 'status_message', 'parent_id', 'link', 'attributes.name'];
const PARENTS = ['ab'.repeat(8), '7'.repeat(16)];

const spanFields = fc.record(
  {
    name: sentence,
    kind: fc.nat(5),
    status: fc.record({ code: fc.nat(2), message: phrase }),
    parentSpanId: fc.constantFrom(...PARENTS),
    events: fc.array(fc.record({ name: word, attributes: mapOf(scalar).map(keyValues) }), { maxLength: 2 }),
    links: fc.array(fc.record({ traceId: fc.constantFrom(...IDS) }), { maxLength: 2 }),
    durationNs: fc.constantFrom(-1, 0, 1_500_000, 7_000_000, 7_000_001, 70_000_000, 1.5e9),
    nameAttribute: word,
  },
  { requiredKeys: [] },
);

/** The same resources, attributes and times, as spans. */
export const modelSpansRequest = fc
  .tuple(modelRequest, fc.array(spanFields, { minLength: 40, maxLength: 40 }))
  .map(([{ resourceLogs }, allFields]) => {
    const [{ resource, scopeLogs }] = resourceLogs;
    const spans = scopeLogs[0].logRecords.map(({ attributes, traceId, timeUnixNano }, number) => {
      const { durationNs = 0, nameAttribute, ...fields } = allFields[number];
      return {
        ...fields,
        traceId,
        attributes: [...attributes, ...keyValues(nameAttribute ? { name: nameAttribute } : {})],
        startTimeUnixNano: timeUnixNano,
        endTimeUnixNano: String(BigInt(timeUnixNano) + BigInt(durationNs)),
      };
    });
    return { resourceSpans: [{ resource, scopeSpans: [{ scope: scopeLogs[0].scope, spans }] }] };
  });

const isSpan = (record) => 'durationMs' in record;

/** What queries see of a span's events and links. */
const messagesOf = ({ events = [], links = [] }) => [
  ...events.map(({ name, attributes }) => [attributes, { event: name }]),
  ...links.map(({ traceId }) => ({ link: traceId })),
];

function spanValuesOf(span, name) {
  const builtIn = {
    service: span.service,
    level: levelOf(span),
    name: span.name,
    kind: span.kind,
    status: span.status,
    status_message: span.statusMessage,
    duration: span.durationMs,
    trace_id: span.traceId,
    parent_id: span.parentSpanId,
    scope: span.scope.name,
    body: undefined,
  };
  if (name in builtIn) return [undefined, ''].includes(builtIn[name]) ? [] : [builtIn[name]];
  const { attributes, resource } = span;
  const places = [name.includes('.') ? { attributes, resource } : {}, attributes, resource, messagesOf(span)];
  return places.map((place) => at(place, name)).find(({ length }) => length) ?? [];
}

const isMap = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const leaves = (value) => (typeof value === 'object' ? Object.values(value ?? {}).flatMap(leaves) : [value]);

function at(value, path) {
  if (Array.isArray(value)) return value.flatMap((item) => at(item, path));
  return Object.entries(isMap(value) ? value : {}).flatMap(([key, item]) => {
    if (key === path) return [item];
    return path.startsWith(`${key}.`) ? at(item, path.slice(key.length + 1)) : [];
  });
}

/** The fields of a body of JSON or logfmt text, as the generators above write those. */
export function bodyFieldsOf({ body }) {
  if (typeof body !== 'string') return undefined;
  const [, level, key, text] = /^level=(\w+) (\w+)="(.*)"$/.exec(body) ?? [];
  if (level) return { level, [key]: text };
  return body.startsWith('{') ? JSON.parse(body) : undefined;
}

export function levelOf(record) {
  if (isSpan(record)) return record.status === 'error' ? 'error' : 'info';
  return LEVELS[Math.ceil(record.severityNumber / 4) - 1] ?? bodyFieldsOf(record)?.level ?? 'info';
}

/** All values of a field in a record. None means that it lacks the field. */
export function valuesOf(record, name) {
  if (isSpan(record)) return spanValuesOf(record, name);
  const builtIn = {
    service: record.service,
    level: record.level,
    event: record.eventName,
    trace_id: record.traceId,
    scope: record.scope.name,
  };
  if (builtIn[name]) return [builtIn[name]];
  if (name === 'body') return record.body === null ? [] : [record.body];
  const { attributes, resource, body } = record;
  const fields = bodyFieldsOf(record);
  return (
    [
      name.includes('.') ? { attributes, resource } : {},
      attributes,
      resource,
      { body: fields ?? body },
      fields,
    ]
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
const globOf = (text) => text.replace(/[.+]/g, '\\$&').replace(/\*/g, '.*');
const quoteIfNeeded = (text) => (/^$|[ :]/.test(text) ? `"${text}"` : text);

// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal code begins with one
const TERMINAL_CODE = /\x1b\[[\d;]*[mK]/g;

function seen(text) {
  return text.replace(TERMINAL_CODE, '').replaceAll('\u00a0', ' ').normalize();
}

/** Tests a value as it is, and as it is seen under each layer of escapes. */
function matcher(text, expressionFor) {
  const [asItIs, asSeen] = [text, seen(text)].map((form) => new RegExp(expressionFor(globOf(form)), 'ius'));
  const undo = (layer) => layer.replace(/\\(?:u[\da-f]{4}|["\\nt])/g, (code) => JSON.parse(`"${code}"`));
  return (value) => {
    const layers = [String(value)];
    while (layers.length < 4) layers.push(undo(layers.at(-1)));
    return asItIs.test(value) || layers.some((layer) => asSeen.test(seen(layer)));
  };
}

const pattern = fc.oneof(
  word,
  word.map((text) => text.toUpperCase()),
  phrase,
  fc
    .tuple(word, fc.nat(4), fc.constantFrom('$*', '*$', '*$*', '$*t', 't*$'))
    .map(([text, cut, shape]) => shape.replace('$', text.slice(0, cut + 1))),
  fc.constantFrom(...IDS, 'abab*', 'nan', '25', '1e+21', '1152921504606846976', '7.0'),
);

const textTerm = pattern.filter(Boolean).map((text) => {
  const occursIn = matcher(text, (glob) => BOUNDARY + glob + BOUNDARY);
  const test = (record) => {
    const { body = null, service, attributes, traceId, name, statusMessage, parentSpanId } = record;
    const texts = [traceId, name, statusMessage, parentSpanId].filter(Boolean);
    return leaves([body, service, attributes, texts, messagesOf(record)]).some(occursIn);
  };
  return { q: quoteIfNeeded(text), test };
});

const field = fc.constantFrom(...FIELDS.filter((name) => name !== 'level'));
export const groupField = fc.constantFrom(...FIELDS);

function equality([name, text]) {
  const isWhole = matcher(text, (glob) => `^${glob}$`);
  const equals = (each) => isWhole(each) || (text !== '' && each === Number(text));
  return { q: `${name}:${quoteIfNeeded(text)}`, test: (record) => elementsOf(record, name).some(equals) };
}

const equalsTerm = fc.tuple(field, pattern).map(equality);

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
    test: (record) => COMPARISONS[sign](LEVELS.indexOf(levelOf(record)), rank),
  })),
  fc.tuple(fc.nat(5), fc.nat(5)).map((ranks) => ({
    q: `level:(${LEVELS[ranks[0]]} OR ${LEVELS[ranks[1]]})`,
    test: (record) => ranks.includes(LEVELS.indexOf(levelOf(record))),
  })),
);

const spanField = fc.constantFrom(...SPAN_FIELDS);
export const spanGroupField = fc.oneof(groupField, spanField, fc.constant('duration'));

const DURATIONS = { 0: 0, '1500us': 1.5, 7: 7, '7ms': 7, '7000001ns': 7.000001, '0.07s': 70, '1.5s': 1500 };

const spanTerm = fc.oneof(
  fc
    .tuple(spanField, fc.oneof(pattern, fc.constantFrom('server', 'c*', 'error', 'unset', ...PARENTS)))
    .map(equality),
  spanField.map((name) => ({ q: `${name}:*`, test: (span) => valuesOf(span, name).length > 0 })),
  fc
    .tuple(fc.oneof(comparison, fc.constant('')), fc.constantFrom(...Object.keys(DURATIONS)))
    .map(([sign, text]) => ({
      q: `duration:${sign}${text}`,
      test: ({ durationMs }) => (COMPARISONS[sign] ?? Object.is)(durationMs, DURATIONS[text]),
    })),
);

const queryOf = (term) =>
  fc.letrec((tie) => ({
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
  })).modelQuery;

export const modelQuery = queryOf(term);
export const modelSpansQuery = queryOf(fc.oneof(term, spanTerm));
