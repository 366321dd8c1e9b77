/**
 * Inserts blocks with a binary COPY. As parameters they would travel as hex, and each in a statement of its own.
 * https://www.postgresql.org/docs/current/sql-copy.html#SQL-COPY-BINARY-FORMAT
 */

import { finished } from 'node:stream/promises';
import type { EncodedBlock } from '../block/encode.ts';
import type { Transaction } from '../database/database.ts';

const HEADER = Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0', 'latin1');
const INTEGER_OID = 23;

function integer(value: number, size: 2 | 4 | 8): Buffer {
  const bytes = Buffer.allocUnsafe(size);
  if (size === 8) bytes.writeBigInt64BE(BigInt(value));
  else bytes.writeIntBE(value, 0, size);
  return bytes;
}

/** One dimension, no nulls, the type, the length and the first index; then each item after its size. */
function integerArray(items: number[]): Buffer {
  const words = [1, 0, INTEGER_OID, items.length, 1, ...items.flatMap((item) => [4, item])];
  return Buffer.concat(words.map((word) => integer(word, 4)));
}

function rowOf(partition: number, block: EncodedBlock): Uint8Array[] {
  const fields = [
    integer(block.format, 2),
    integer(block.indexVersion, 2),
    Uint8Array.of(Number(block.mayHaveBodyFields)),
    ...[partition, block.recordCount, block.rawBytes].map((value) => integer(value, 4)),
    ...[block.firstMs, block.lastMs, block.firstPosition, block.lastPosition].map((value) =>
      integer(value, 8),
    ),
    integerArray(block.levelCounts),
    Buffer.from(block.service),
    block.directory,
    block.bloom,
    block.data,
  ];
  return [integer(fields.length, 2), ...fields.flatMap((field) => [integer(field.length, 4), field])];
}

export async function copyBlocks(
  tx: Transaction,
  prefix: string,
  partition: number,
  blocks: EncodedBlock[],
): Promise<void> {
  if (blocks.length === 0) return;
  const rows = Buffer.concat([HEADER, ...blocks.flatMap((block) => rowOf(partition, block)), integer(-1, 2)]);
  const stream = await tx`
    copy ${tx.unsafe(prefix)}blocks (format, index_version, may_have_body_fields, partition, record_count, raw_bytes, first_ms, last_ms,
      first_position, last_position, level_counts, service, directory, bloom, data) from stdin (format binary)`.writable();
  await finished(stream.end(rows));
}
