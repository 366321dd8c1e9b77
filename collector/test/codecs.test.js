import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { seeded } from '../../test/support/arbitrary-otlp.js';
import { ByteReader } from '../src/bytes/reader.ts';
import { ByteWriter } from '../src/bytes/writer.ts';
import { loadZstd } from '../src/bytes/zstd.ts';
import { formatInstant, nanosecondsOf, parseInstant, readInstant } from '../src/otlp/time.ts';
import { valueAt } from '../src/store/block/block.ts';
import { BloomBuilder } from '../src/store/block/bloom.ts';
import { ChunkWriter } from '../src/store/block/chunk.ts';
import { readDoubles, readIntegers, writeDoubles, writeIntegers } from '../src/store/block/number-codec.ts';
import { StoredDictionary, toDictionary, writeDictionary } from '../src/store/block/span-codec.ts';
import { Slabs } from '../src/stream/slabs.ts';

await loadZstd();

function written(write, values) {
  const out = new ChunkWriter(16, 3);
  write(out, values);
  return new ByteReader(out.view());
}

const long = (item) => fc.array(item, { maxLength: 600, size: 'max' });
const within = (limit) => fc.integer({ min: -limit, max: limit });
const runningSum = (steps) =>
  steps.reduce((sums, step) => sums.concat(sums.at(-1) + step), [1_700_000_000_000]);

test('any column of integers comes back exactly', () => {
  const columns = fc.oneof(
    long(within(2 ** 51 - 1)),
    long(fc.integer({ min: 0, max: Number.MAX_SAFE_INTEGER })),
    long(within(5).map((value) => value * 1000 + 0)),
    long(within(2 ** 33)).map(runningSum),
    long(fc.nat(3)).map(runningSum),
  );
  const property = fc.property(columns, (values) => {
    expect([...readIntegers(written(writeIntegers, values), values.length)]).toEqual(values);
  });
  fc.assert(property, seeded(300));
});

test('any column of doubles comes back exactly, negative zero and NaN included', () => {
  const columns = fc.oneof(
    long(fc.double()),
    long(within(10 ** 9).map((value) => value / 1000)),
    fc.constant([1.5, -0]),
  );
  const property = fc.property(columns, (values) => {
    expect([...readDoubles(written(writeDoubles, Float64Array.from(values)), values.length)]).toEqual(values);
  });
  fc.assert(property, seeded(200));
});

test('any column of byte strings comes back exactly, whether they repeat or hold NUL', () => {
  const columns = fc.oneof(
    long(fc.string({ unit: 'binary-ascii' })),
    long(fc.string()),
    long(fc.constantFrom('', 'a', 'bb')),
  );
  const property = fc.property(columns, (texts) => {
    const ends = runningSum(texts.map(({ length }) => length)).map((sum) => sum - 1_700_000_000_000);
    const spans = { bytes: Buffer.from(texts.join('')), starts: ends.slice(0, -1), ends: ends.slice(1) };
    const dictionary = new StoredDictionary(written(writeDictionary, toDictionary(spans)));
    expect(texts.map((_, index) => valueAt(dictionary, index).toString())).toEqual(texts);
  });
  fc.assert(property, seeded(100));
});

test('regular times and measurements take far less than their eight bytes', () => {
  const everySecond = Array.from({ length: 4000 }, (_, i) => 1_700_000_000_000 + i * 1000);
  const prices = Float64Array.from({ length: 4000 }, (_, i) => ((i * 7919) % 20_000) / 100);
  expect(written(writeIntegers, everySecond).bytes.length).toBeLessThan(40);
  expect(written(writeDoubles, prices).bytes.length).toBeLessThan(2.1 * 4000);
});

test.each([0, 127, 128, 16_383, 16_384, 2 ** 21 - 1, 2 ** 21])(
  'a field of %i bytes gets the right length',
  (size) => {
    const out = new ByteWriter(1);
    const start = out.open(0x0a);
    out.raw(Buffer.alloc(size, 7));
    out.close(start);
    const reader = new ByteReader(out.view(), 1);
    expect(reader.slice().equals(Buffer.alloc(size, 7)) && reader.done).toBe(true);
  },
);

test('any 64-bit time survives the split into milliseconds and nanoseconds, and its text', () => {
  const property = fc.property(fc.bigInt({ min: 0n, max: 2n ** 64n - 1n }), (nanoseconds) => {
    const bytes = Buffer.alloc(8);
    bytes.writeBigUInt64LE(nanoseconds);
    const instant = {};
    readInstant(bytes, 0, instant);
    expect(nanosecondsOf(instant.ms, instant.ns)).toBe(nanoseconds);
    expect(parseInstant(formatInstant(instant.ms, instant.ns))).toEqual(instant);
  });
  fc.assert(property, seeded(2000));
});

test.each([
  ['2018-12-13T14:51:00.3Z', { ms: 1544712660300, ns: 0 }],
  ['2018-12-13T15:51:00.300000007+01:00', { ms: 1544712660300, ns: 7 }],
  ['2018-12-13T15:51:00 01:00', { ms: 1544712660000, ns: 0 }],
  ['2018-12-13 09:21:00-05:30', { ms: 1544712660000, ns: 0 }],
  ['2018-12-13', { ms: 1544659200000, ns: 0 }],
  ['2018-02-30T00:00:00Z', undefined],
  ['2018-12-13T14:51:00', undefined],
  ['1544712660', undefined],
])('the time %s is read as %o', (text, instant) => {
  expect(parseInstant(text)).toEqual(instant);
});

test('a number gives the filter the same words as its text', () => {
  const numbers = fc.oneof(
    fc.double(),
    within(2 ** 40),
    fc
      .tuple(within(2 ** 41), fc.constantFrom(10, 100, 1000, 1e4, 1e7))
      .map(([whole, scale]) => whole / scale),
    fc.constantFrom(0, -0, 0.001, 0.05, 10, 1000, 999_999_999.999, 1e9),
  );
  const property = fc.property(numbers, (number) => {
    const [ofNumber, ofText] = [new BloomBuilder(1), new BloomBuilder(1)];
    ofNumber.addNumbers(Float64Array.of(number));
    ofText.addText(String(number));
    expect(ofNumber.finish()).toEqual(ofText.finish());
  });
  fc.assert(property, seeded(5000));
});

test('a slab keeps its bytes until it is freed, and is then used again', () => {
  const slabs = new Slabs(8);
  const [first, second, tooLong] = ['abc', 'de', 'fghi'].map((text) => slabs.keep(Buffer.from(text)));
  const free = slabs.close();
  const meanwhile = slabs.keep(Buffer.from('123'));
  slabs.close();
  expect([first, second, tooLong, meanwhile].map(String)).toEqual(['abc', 'de', 'fghi', '123']);
  expect([second, tooLong, meanwhile].map(({ buffer }) => buffer === first.buffer)).toEqual([
    true,
    false,
    false,
  ]);
  free();
  expect(slabs.keep(Buffer.from('x')).buffer === first.buffer).toBe(true);
});

test('a flood uses the same slabs throughout, and after it one is kept', () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const slabs = new Slabs(8);
  const seen = new Set();
  const useThree = () => {
    const frees = [1, 2, 3].map(() => seen.add(slabs.keep(Buffer.of(1)).buffer) && slabs.close());
    for (const free of frees) free();
  };
  for (let second = 0; second < 10; second++) {
    useThree();
    vi.advanceTimersByTime(1000);
  }
  expect(seen.size).toBe(3);
  vi.runAllTimers();
  useThree();
  expect(seen.size).toBe(5);
});
