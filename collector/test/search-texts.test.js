import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../test/support/arbitrary-otlp.js';
import { matchesWhole, occursIn } from '../src/query/pattern.ts';
import { searchTexts } from '../src/query/search-texts.ts';

test('searching many texts at once finds what testing each alone does, across every border between them', () => {
  const text = fc.oneof(
    { weight: 40, arbitrary: fc.string({ unit: fc.constantFrom('a', 'B', ' '), maxLength: 4 }) },
    { weight: 8, arbitrary: fc.constantFrom(9000, 33_000).map((length) => `a ${'x'.repeat(length)} b`) },
    { weight: 1, arbitrary: fc.constant('É ab') },
  );
  const pattern = fc.array(fc.constantFrom('', 'a', 'b', 'ab', 'b a', 'é'), { minLength: 1, maxLength: 3 });
  const check = fc.constantFrom(occursIn, matchesWhole);
  const property = fc.property(
    fc.array(text, { maxLength: 60, size: 'max' }),
    pattern,
    check,
    (texts, parts, passes) => {
      fc.pre(passes === matchesWhole || parts.some(Boolean));
      const [starts, ends] = [[], []];
      for (const each of texts) {
        starts.push(ends.at(-1) ?? 0);
        ends.push(starts.at(-1) + Buffer.byteLength(each));
      }
      const entries = { bytes: Buffer.from(texts.join('')), starts, ends };
      expect([...searchTexts({ entries, asHex: false }, parts, passes)]).toEqual(
        texts.map((each) => Number(passes(each.toLowerCase(), parts))),
      );
    },
  );
  fc.assert(property, seeded(500));
});
