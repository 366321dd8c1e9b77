import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyRequest, seeded } from '../../test/support/arbitrary-otlp.js';
import { decodeRecords, logRecord, logsRequest, toProtobuf } from '../../test/support/otlp.js';
import { restore } from '../../test/support/restore.js';
import { compress } from '../src/bytes/zstd.ts';
import { candidateCondition } from '../src/query/candidates.ts';
import { parseQuery } from '../src/query/parse.ts';
import { QueryError } from '../src/query/syntax.ts';
import { LOGS_SIGNAL } from '../src/signals/logs/description.ts';
import { sealBatch } from '../src/store/seal.ts';
import { batchOf, prepare, search } from './pipeline.js';

const anyEdits = (byte) =>
  fc.array(
    fc.record({
      at: fc.noBias(fc.nat()),
      remove: fc.constantFrom(0, 1, 1, 1, 4),
      insert: fc.array(byte, { maxLength: 2 }),
    }),
    {
      minLength: 1,
      maxLength: 3,
    },
  );

function mangle(bytes, edits) {
  return edits.reduce((result, { at, remove, insert }) => {
    const start = at % (result.length + 1);
    return Buffer.concat([result.subarray(0, start), Buffer.from(insert), result.subarray(start + remove)]);
  }, bytes);
}

/** Either a refusal that names the cause, or messages that are sound all the way: stored, restored and shown. */
function outcomeOf(prepared) {
  if (prepared.refused) {
    expect(prepared).toEqual({
      refused: 'malformed',
      message: expect.stringMatching(/^The body is not valid .+: .+/s),
    });
    return 'refused';
  }
  const { records } = restore(sealBatch(batchOf(prepared.messages), LOGS_SIGNAL).blocks);
  expect(records).toHaveLength(prepared.accepted);
  expect(decodeRecords(Buffer.concat(prepared.messages))).toHaveLength(prepared.accepted);
  expect(search(prepared.messages)).toHaveLength(prepared.accepted);
  return 'accepted';
}

test('mangled protobuf is refused cleanly or stored soundly', () => {
  const outcomes = new Set();
  const overwrite = fc.array(
    fc.record({ at: fc.noBias(fc.nat()), remove: fc.constant(1), insert: fc.tuple(fc.noBias(fc.nat(255))) }),
    { maxLength: 4 },
  );
  const property = fc.property(
    anyRequest,
    fc.array(fc.oneof(overwrite, anyEdits(fc.nat(255))), { minLength: 8 }),
    (request, attempts) => {
      const bytes = toProtobuf(request);
      for (const edits of attempts) outcomes.add(outcomeOf(prepare(mangle(bytes, edits))));
    },
  );
  fc.assert(property, seeded(40));
  expect(outcomes).toEqual(new Set(['refused', 'accepted']));
});

test('mangled JSON is refused cleanly or stored soundly, and never accepted when JSON.parse refuses it', () => {
  const outcomes = new Set();
  const byte = fc.oneof(fc.constantFrom(...Buffer.from('{}[]",:\\-e.09n ')), fc.nat(255));
  const property = fc.property(
    anyRequest,
    fc.array(anyEdits(byte), { minLength: 8 }),
    (request, attempts) => {
      for (const edits of attempts) {
        const body = mangle(Buffer.from(JSON.stringify(request)), edits);
        const outcome = outcomeOf(prepare(body, { encoding: 'json' }));
        // Three forms pass that JSON.parse refuses: a bare NaN, documents in a row, and a bad escape in a string that is never used.
        const lenient = body
          .toString()
          .replace(/\\./gs, 'x')
          .replace(/}\s*{/g, '},{')
          .replace(/NaN|Infinity/g, '1');
        if (outcome === 'accepted') expect(() => JSON.parse(`[${lenient}]`)).not.toThrow();
        outcomes.add(outcome);
      }
    },
  );
  fc.assert(property, seeded(40));
  expect(outcomes).toEqual(new Set(['refused', 'accepted']));
});

test('mangled zstd is refused cleanly or stored soundly', () => {
  const frame = Buffer.from(
    compress(toProtobuf(logsRequest('a', Array(50).fill(logRecord('some text', { n: 1 })))), 3),
  );
  const property = fc.property(anyEdits(fc.nat(255)), (edits) => {
    const prepared = prepare(mangle(frame, edits), { zstd: true });
    expect(prepared.refused === 'too_large' || outcomeOf(prepared)).toBeTruthy();
  });
  fc.assert(property, seeded(125));
});

test('any query text either runs or gives an error at a place inside it', () => {
  const { messages } = prepare(logsRequest('a', [logRecord('a b', { a: [1, { b: 'c' }], n: 1.5 })]));
  const pieces = [
    'a',
    'b',
    'a.b',
    'level',
    'n',
    ':',
    ':',
    ' ',
    ' ',
    '(',
    ')',
    '"',
    '\\',
    '*',
    '-',
    '[',
    ']',
    '{',
    '>',
    '<=',
    '1',
    '1e999',
  ];
  const piece = fc.oneof(
    {
      weight: 9,
      arbitrary: fc.constantFrom(
        ...pieces,
        ' TO ',
        ' OR ',
        ' AND ',
        'NOT ',
        "'",
        '\0',
        '\ud800',
        '__proto__',
      ),
    },
    { weight: 1, arbitrary: fc.string({ unit: 'binary', maxLength: 3 }) },
  );
  const outcomes = new Set();
  const property = fc.property(fc.array(piece, { maxLength: 14 }), (parts) => {
    const text = parts.join('');
    let query;
    try {
      query = parseQuery(text);
    } catch (error) {
      expect(error).toBeInstanceOf(QueryError);
      expect(error.position >= 0 && error.position <= text.length).toBe(true);
      outcomes.add('error');
      return;
    }
    outcomes.add(search(messages, text).length);
    const onlyOurWords =
      /^(?:[\s(),>[\]\d]|and|or|true|false|level_counts|index_version <|lanner\.bloom_has\(bloom|'x[\da-f]{64}')+$/;
    expect(candidateCondition({ query, range: {} })).toMatch(onlyOurWords);
  });
  fc.assert(property, seeded(1250));
  expect(outcomes).toEqual(new Set(['error', 0, 1]));
});

test.each([
  ['a million open brackets in an unknown field', `{"x":${'['.repeat(1e6)}`],
  [
    'a million open braces in a body',
    `{"resourceLogs":[{"scopeLogs":[{"logRecords":[{"body":${'{"arrayValue":{"values":['.repeat(1e5)}`,
  ],
  [
    'a time of a million digits',
    `{"resourceLogs":[{"scopeLogs":[{"logRecords":[{"timeUnixNano":${'9'.repeat(1e6)}}]}]}]}`,
  ],
  ['a length of 2^63', Buffer.from('0affffffffffffffff7f', 'hex')],
  ['a number without end', Buffer.alloc(1e6, 0xff)],
  ['zeros', Buffer.alloc(1e6)],
])('%s is refused', (_, body) => {
  expect(outcomeOf(prepare(body))).toBe('refused');
});

test('a field of many megabytes that is not plain text overflows no stack', () => {
  const huge = 'abcd'.repeat(5e6);
  const records = [{ traceId: huge }, { body: { bytesValue: huge } }, { severityNumber: huge }];
  expect(prepare(logsRequest('a', records))).toMatchObject({
    accepted: 2,
    rejections: [{ cause: 'too_large' }],
  });
});
