import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteReader } from '../../protocol/src/protobuf/reader.ts';
import { seeded } from '../../test/support/arbitrary-otlp.js';
import { ChunkWriter } from '../src/block/chunk.ts';
import { readingsOf } from '../src/block/seen-text.ts';
import { StoredDictionary, writeDictionary } from '../src/block/span-codec.ts';
import { matchesWhole, occursIn } from '../src/query/pattern.ts';
import { searchTexts } from '../src/query/search-texts.ts';
import { fits } from '../src/query/text-test.ts';

function search(texts, pattern, passes) {
  const [starts, ends] = [[], []];
  for (const each of texts) {
    starts.push(ends.at(-1) ?? 0);
    ends.push(starts.at(-1) + Buffer.byteLength(each));
  }
  const out = new ChunkWriter(0, undefined);
  writeDictionary(out, { entries: { bytes: Buffer.from(texts.join('')), starts, ends } });
  const dictionary = new StoredDictionary(new ByteReader(out.view()));
  return [...searchTexts({ dictionary, asHex: false }, pattern, passes)];
}

test('a lone match is found wherever it lies on the border of two chunkes', () => {
  const word = 'A'.repeat(15) + 'b'.repeat(15);
  for (let before = 32 * 1024 - 35; before < 32 * 1024 + 3; before++)
    expect(search(['x'.repeat(before), word, 'y'], [word.toLowerCase()], occursIn), before).toEqual([
      0, 1, 0,
    ]);
});

test('the signs of a regular expression are plain text', () => {
  for (const text of ['a.c', '(a', 'a|b', '[abc]', 'a+', '^a$', '\\d', 'a{2}', 'a?', 'a*'])
    expect(search(['abc aa 1', text], [text], matchesWhole), text).toEqual([0, 1]);
});

test('a sign whose lower case is ASCII is found by that', () => {
  expect(search(['300 \u212a', '300 c'], ['300 k'], occursIn)).toEqual([1, 0]);
});

test('searching many texts at once finds what testing each alone does, across every border between them', () => {
  const text = fc.oneof(
    { weight: 40, arbitrary: fc.string({ unit: fc.constantFrom('a', 'B', ' '), maxLength: 4 }) },
    { weight: 8, arbitrary: fc.constantFrom(9000, 33_000).map((length) => `a ${'x'.repeat(length)} b`) },
    { weight: 1, arbitrary: fc.constantFrom('É ab', 'a\0b') },
  );
  const pattern = fc.array(fc.constantFrom('', 'a', 'b', 'ab', 'b a', 'é'), { minLength: 1, maxLength: 3 });
  const check = fc.constantFrom(occursIn, matchesWhole);
  const property = fc.property(
    fc.array(text, { maxLength: 60, size: 'max' }),
    pattern,
    check,
    (texts, parts, passes) => {
      fc.pre(passes === matchesWhole || parts.some(Boolean));
      expect(search(texts, parts, passes)).toEqual(
        texts.map((each) => Number(passes(each.toLowerCase(), parts))),
      );
    },
  );
  fc.assert(property, seeded(500));
});

test('no escape or terminal code hides a text from the search of many at once', () => {
  const unit = fc.constantFrom(
    'a',
    'B',
    ' ',
    '\x1b[0m',
    '\x1b[K',
    '\x1b(B',
    '\\n',
    '\\u0061',
    '\\u001b[1m',
    '\\',
    '"',
    'é',
    '\u0301',
    '\u200b',
    '\xad',
    '\x9b0m',
    '\ufeff',
    '\u2060',
  );
  const pattern = fc.array(fc.constantFrom('a', 'ab', 'aa', 'b a', 'a"', 'á'), {
    minLength: 1,
    maxLength: 2,
  });
  const texts = fc.array(fc.string({ unit, maxLength: 5 }), { maxLength: 30, size: 'max' });
  const property = fc.property(
    texts,
    pattern,
    fc.constantFrom(occursIn, matchesWhole),
    (all, parts, passes) => {
      expect(search(all, parts, passes)).toEqual(all.map((each) => Number(fits(each, parts, passes))));
    },
  );
  fc.assert(property, seeded(1000));
});

test('a character that is given no reading is one that Unicode never composes or replaces', () => {
  const all = Array.from({ length: 0x30000 }, (_, code) => String.fromCodePoint(code));
  const composing = new Set(all.flatMap((each) => [...each.normalize('NFD')].slice(1)));
  const changes = (each) =>
    composing.has(each) || each.normalize() !== each || /(?! )[\p{M}\p{Zs}]/u.test(each);
  expect(all.filter((each) => changes(each) && readingsOf(each).length === 0)).toEqual([]);
});
