import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteReader } from '../../protocol/src/protobuf/reader.ts';
import { ByteWriter } from '../../protocol/src/protobuf/writer.ts';
import { seeded } from '../../test/support/arbitrary-otlp.js';
import { valueAt } from '../src/block/block.ts';
import { BloomBuilder } from '../src/block/bloom.ts';
import { ChunkWriter } from '../src/block/chunk.ts';
import { readDoubles, readIntegers, writeDoubles, writeIntegers } from '../src/block/number-codec.ts';
import { StoredDictionary, toDictionary, writeDictionary } from '../src/block/span-codec.ts';
import { loadZstd } from '../src/bytes/zstd.ts';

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
