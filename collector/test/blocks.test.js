import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyRequest, seeded } from '../../test/support/arbitrary-otlp.js';
import { decodeRecords, logRecord, logsRequest, toProtobuf } from '../../test/support/otlp.js';
import { restore } from '../../test/support/restore.js';
import { Block, wholeBlock } from '../src/block/block.ts';
import { contentsOf } from '../src/block/contents.ts';
import { COLUMN, decodeDirectory } from '../src/block/directory.ts';
import { MAX_ATTRIBUTE_COLUMNS, MAX_BLOCK_BYTES, MAX_BLOCK_RECORDS } from '../src/limits.ts';
import { parseQuery } from '../src/query/parse.ts';
import { columnsToScan } from '../src/query/scan-blocks.ts';
import { TableFiller } from '../src/query/stats/table-filler.ts';
import { LOGS_SIGNAL } from '../src/signals/logs/description.ts';
import { mergeBlocks } from '../src/store/merge.ts';
import { sealBatch } from '../src/store/seal.ts';
import { batchOf, prepare, search } from './pipeline.js';

const seal = (request) => sealBatch(batchOf(prepare(request).messages), LOGS_SIGNAL).blocks;
const numbered = (count, make) => Array.from({ length: count }, (_, number) => make(number));

test('the messages of any request, in either encoding, hold what the reference decoder reads from it', () => {
  const property = fc.property(
    anyRequest,
    fc.integer({ min: 20_000, max: 40_000 }),
    (request, maxMessageBytes) => {
      const sent = decodeRecords(toProtobuf(request));
      for (const encoded of [toProtobuf(request), request]) {
        const { messages, accepted } = prepare(encoded, { maxMessageBytes });
        expect(decodeRecords(Buffer.concat(messages))).toEqual(sent);
        expect(accepted).toBe(sent.length);
        expect(messages.filter(({ length }) => length > maxMessageBytes)).toEqual([]);
      }
    },
  );
  fc.assert(property, seeded(40));
});

test('any requests come back whole from their blocks, and with the same ids once those are merged', () => {
  const property = fc.property(fc.array(anyRequest, { maxLength: 4 }), (requests) => {
    const sent = requests.map((each) => toProtobuf(each));
    const blocks = sent.flatMap(
      (bytes, number) => sealBatch(batchOf(prepare(bytes).messages, 1 + number * 10), LOGS_SIGNAL).blocks,
    );
    const before = restore(blocks);
    expect(before.records).toEqual(decodeRecords(Buffer.concat(sent)));

    const merged = [...new Set(blocks.map(({ service }) => service))].map((service) => {
      const parts = blocks.filter((block) => block.service === service).reverse();
      return mergeBlocks({ parts: parts.map(wholeBlock) }, LOGS_SIGNAL).blocks[0];
    });
    expect(restore(merged)).toEqual(before);
  });
  fc.assert(property, seeded(25));
});

test('a block is summed up by its service, its times and its levels', () => {
  const at = (ms, severityNumber) => logRecord('x', {}, { timeUnixNano: `${ms}999999`, severityNumber });
  expect(seal(logsRequest('shop', [at(5000, 17), at(1000, 9), at(3000, 20), at(2000, 0)]))).toMatchObject([
    {
      format: 1,
      service: 'shop',
      recordCount: 4,
      firstMs: 1000,
      lastMs: 5000,
      levelCounts: [0, 0, 2, 0, 2, 0],
    },
  ]);
});

test('a level from a body is counted, and is then read without the bodies', () => {
  const [block] = seal(
    logsRequest(
      'shop',
      ['level=error msg=a', '{"level":"warn"}', 'error'].map((body) => logRecord(body)),
    ),
  );
  expect(block.levelCounts).toEqual([0, 0, 1, 1, 1, 0]);
  const filter = { query: parseQuery('level:error'), range: {} };
  expect(columnsToScan(contentsOf(block, LOGS_SIGNAL), filter, { kind: 'count' })).toEqual([COLUMN.head]);
});

test('a block ends at its limit of records, or of bytes', () => {
  const many = seal(
    logsRequest(
      'a',
      numbered(MAX_BLOCK_RECORDS + 5, (n) => logRecord(`line ${n}`)),
    ),
  );
  expect(many.map(({ recordCount }) => recordCount)).toEqual([MAX_BLOCK_RECORDS, 5]);
  const large = seal(
    logsRequest(
      'a',
      numbered(5, () => logRecord('x'.repeat(MAX_BLOCK_BYTES / 3))),
    ),
  );
  expect(large.map(({ recordCount }) => recordCount)).toEqual([2, 2, 1]);
});

test('ten thousand distinct keys keep the block small and the directory short, and each can be searched', () => {
  const request = logsRequest(
    'a',
    numbered(5000, (n) => logRecord('x', { [`key_${n}`]: n, [`other.${n}`]: 'v', always: 1 })),
  );
  const [block] = seal(request);
  const { valueColumns } = decodeDirectory(1, block.directory);
  expect(valueColumns).toHaveLength(MAX_ATTRIBUTE_COLUMNS + 1);
  expect(valueColumns[1].key).toBe('always');
  expect(block.data.length + block.bloom.length + block.directory.length).toBeLessThan(12 * 5000);
  expect(search(prepare(request).messages, 'key_4321:4321').map(({ attributes }) => attributes)).toEqual([
    { key_4321: 4321, 'other.4321': 'v', always: 1 },
  ]);
});

test('a filter on one attribute needs a small part of the block', () => {
  const line = (n) =>
    logRecord(`request ${(n * 2654435761) % 1e9} done`, { status: 200 + (n % 2), user: n * 7919 });
  const [block] = seal(logsRequest('a', numbered(4000, line)));
  const directory = contentsOf(block, LOGS_SIGNAL);
  const columns = columnsToScan(directory, { query: parseQuery('status:201'), range: {} }, { kind: 'count' });
  expect(columns.reduce((sum, column) => sum + directory.extents[column].length, 0)).toBeLessThan(
    block.data.length / 50,
  );
});

test('a change to any one byte of a block is noticed', () => {
  const [block] = seal(
    logsRequest(
      'a',
      numbered(40, (n) =>
        logRecord(`line ${n}`, { n }, { traceId: 'ab'.repeat(16), spanId: 'cd'.repeat(8) }),
      ),
    ),
  );
  for (const part of ['data', 'directory']) {
    for (let at = 0; at < block[part].length; at++) {
      const damaged = {
        ...block,
        [part]: block[part].map((byte, index) => (index === at ? byte ^ 0x10 : byte)),
      };
      expect(mergeBlocks({ parts: [wholeBlock(damaged)] }, LOGS_SIGNAL), `${part} ${at}`).toMatchObject({
        damaged: 0,
      });
    }
  }
});

test('keys without a column are found and counted beside those that have one', () => {
  const common = Object.fromEntries(
    Array.from({ length: MAX_ATTRIBUTE_COLUMNS - 1 }, (_, n) => [`k${n}`, n]),
  );
  const rare = [{ size: 1 }, { size: 1 }, { size: 'big' }, { siz: 1, sizes: 1 }, { größe: { cm: 1 } }];
  const request = logsRequest(
    'shop',
    rare.map((attributes, number) => logRecord(number, { ...common, ...attributes })),
  );
  const found = (q) => search(prepare(request).messages, q).map(({ body }) => body);
  expect(['size:*', 'size:big', 'siz:1', 'größe.cm:1', 'größe.c:1'].map(found)).toEqual([
    [0, 1, 2],
    [2],
    [3],
    [4],
    [],
  ]);
  const filler = new TableFiller({ by: ['size'], aggregates: [], maxBytes: Infinity });
  filler.add(new Block(wholeBlock(seal(request)[0]), LOGS_SIGNAL), [0, 1, 2, 3, 4]);
  const { groups, records } = filler.finish();
  expect(Object.fromEntries([...groups].map(([key, [cell]]) => [key, records[cell]]))).toEqual({
    1: 2,
    '"big"': 1,
    null: 2,
  });
});
