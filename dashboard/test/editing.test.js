import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fold } from '../../collector/src/block/words.ts';
import { withPartialWords } from '../../collector/src/query/corrections/rewrites.ts';
import { parseQuery } from '../../collector/src/query/parse.ts';
import { termFor, withTerm } from '../../protocol/src/query/term.ts';
import { gapAt, scopeOf } from '../src/ui/search/gap.ts';
import { widerRanges } from '../src/ui/search/time-range.ts';
import { choiceIn, toggled } from '../src/ui/sidebar/choice.ts';

const PIECES = [...'ab1 -*"\\():/.[]<>é\n', 'OR', 'NOT', ' TO ', 'x.ts', '__proto__'];
const awkward = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 6 });

test('the collector reads the term for any name and value as just that', () => {
  const property = fc.property(awkward, awkward, (name, value) => {
    const term = termFor(name, value);
    const equality = { kind: 'field', name, test: { kind: 'equals', pattern: [fold(value)] } };
    expect(parseQuery(term)).toMatchObject(equality);
    expect(parseQuery(withTerm(term, term, 'exclude'))).toMatchObject({ kind: 'not', part: equality });

    const two = toggled(toggled('', name, 'other', 'include'), name, value, 'include');
    expect(parseQuery(two).parts[1]).toMatchObject(equality);
    expect(choiceIn(two, name)).toEqual({ include: ['other', value], exclude: [], rest: [] });
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test.each([
  ['', 'a:1', 'include', 'a:1'],
  ['x a:1', 'a:1', 'include', 'x a:1'],
  ['x OR y', 'a:1', 'include', '(x OR y) a:1'],
  ['(x)OR(y)', 'a:1', 'exclude', '((x)OR(y)) -a:1'],
  ['"x OR y" b:(1 OR 2)', 'a:1', 'include', '"x OR y" b:(1 OR 2) a:1'],
  ['x AND NOT a:1 AND b:[1 TO 2]', 'a:1', 'include', 'x b:[1 TO 2] a:1'],
  ['a:* x', termFor('a', null), 'include', 'x -a:*'],
  ['x', termFor('a', null), 'exclude', 'x a:*'],
  ['x', 'a b', 'exclude', 'x -(a b)'],
])('%j with %j as %s is %j', (q, term, polarity, expected) => {
  expect(withTerm(q, term, polarity)).toBe(expected);
});

test.each([
  ['x service:a', 'b', 'include', 'x service:(a OR b)'],
  ['service:(A OR b)', 'a', 'include', 'service:b'],
  ['service:a', 'a', 'exclude', '-service:a'],
  ['NOT service:a', 'a', 'exclude', ''],
  ['service:a*', 'ab', 'include', 'service:a* service:ab'],
])('in %j, a click on %j to %s gives %j', (q, value, side, expected) => {
  expect(toggled(q, 'service', value, side)).toBe(expected);
});

test.each([
  ['x ser|', 'ser', undefined, 'x'],
  ['-ser|vice', 'service', undefined, ''],
  ['x y -service:sh| z', 'sh', 'service', 'x y'],
  ['x OR user:"Ann L|', '"Ann L', 'user', ''],
  ['x (a OR status:(500 OR 5|))', '5', 'status', 'x'],
  ['"my key":|', '', 'my key', ''],
])('at %j, completion replaces %j', (marked, replaced, field, scope) => {
  const q = marked.replace('|', '');
  const gap = gapAt(q, marked.indexOf('|'));
  expect([q.slice(gap.start, gap.end), gap.field, scopeOf(q, gap)]).toEqual([replaced, field, scope]);
});

test.each(['"a phra', 'status:>5', 'time*', 'a OR'])('nothing is suggested after %j', (q) => {
  expect(gapAt(q, q.length)).toBeUndefined();
});

test('an empty search is widened in its words and its range, and in nothing else', () => {
  expect(withPartialWords('a* (b OR "c d") -e f:g')).toBe('*a* (*b* OR *"c d"*) -e f:g');
  expect(widerRanges({ since: '15m', until: '' }).map(({ since }) => since)).toEqual(['6h', '']);
  expect(widerRanges({ since: '', until: '' })).toEqual([]);
});
