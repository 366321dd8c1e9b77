import { formatElapsed, msBetween } from '@lanner/protocol/traces';
import { expect, test } from 'vitest';
import { kindsOf, separateStacks } from '../src/ui/record/stacks.ts';
import { rowsOf } from '../src/ui/tree/tree.ts';

test.each([
  [
    'Java',
    [
      ['java.io.IOException: closed', 'heading'],
      ['\tat com.shop.Cart.save(Cart.java:7)', 'frame'],
      ['\tat java.base/java.lang.Thread.run(Thread.java:1)', 'frame library'],
      ['Caused by: java.net.SocketException: reset', 'cause'],
      ['\t... 2 more', 'frame library'],
    ],
  ],
  [
    'Python',
    [
      ['  File "/app/train.py", line 3, in fit', 'frame'],
      ['    step()', 'source'],
      ['  File "/venv/site-packages/torch/nn.py", line 9, in step', 'frame library'],
      ['    raise error', 'source library'],
      ['ValueError: bad shape', 'heading'],
      ['The above exception was the direct cause of the following exception:', 'cause'],
    ],
  ],
  [
    'Firefox',
    [
      ['pay@https://shop.example/app.js:7:3', 'frame'],
      ['@https://shop.example/node_modules/react.js:1:1', 'frame library'],
    ],
  ],
])('the lines of a stack of %s are told apart', (_runtime, lines) => {
  expect(kindsOf(lines.map(([line]) => line))).toEqual(lines.map(([, kind]) => kind));
});

test('stacks are taken from any depth, causes last, and those beyond the limit stay where they are', () => {
  const errors = [{ stack: 'B\n b' }, { stack: 'C\n c' }];
  const entries = Object.entries({ error: { cause: { stack: 'Z\n z' }, stack: 'A\n a', errors } });
  const { stacks, rest } = separateStacks(entries, 3);
  expect(stacks.map(({ path, isCause }) => [path, isCause])).toEqual([
    ['error.stack', false],
    ['error.cause.stack', true],
    ['error.errors.0.stack', true],
  ]);
  expect(rest).toEqual([['error', { cause: {}, errors: [{}, errors[1]] }]]);
});

test('a dotted key and a nested one that share a path fold separately', () => {
  const entries = Object.entries({ 'a.b': { c: 1 }, a: { b: { c: 2 } } });
  const [first] = rowsOf(entries, new Set());
  const leaves = [...rowsOf(entries, new Set([first.id]))].filter(({ size }) => size === 0);
  expect(leaves).toMatchObject([{ path: 'a.b.c', value: 2 }]);
});

test.each([
  ['14:00:00.000000000', '0 ms'],
  ['14:00:00.000250000', '250 µs'],
  ['14:00:00.012345678', '12.3 ms'],
  ['14:01:30.000000000', '1.5 min'],
])('from 14:00 to %s is %s', (clock, expected) => {
  expect(formatElapsed(msBetween('2018-12-13T14:00:00.000000000Z', `2018-12-13T${clock}Z`))).toBe(expected);
});
