import { MalformedError } from '../bytes/reader.ts';
import { ByteWriter } from '../bytes/writer.ts';
import { Block, type BlockParts } from './block/block.ts';
import { type EncodedBlock, encodeBlock } from './block/encode.ts';
import { type Provenance, RecordList } from './block/record-list.ts';
import { OtlpRestorer } from './block/to-otlp.ts';

/** The merged block, or the index of a part that is damaged. */
export type Merged = { block: EncodedBlock } | { damaged: number; reason: string };

/** Makes one block of several of the same service. Every record keeps its id and its arrival time. */
export function mergeBlocks(parts: BlockParts[]): Merged {
  const out = new ByteWriter(1 << 16);
  const rows: { start: number; end: number; index: number; from: Provenance }[] = [];
  for (const [number, part] of parts.entries()) {
    try {
      const block = new Block(part);
      const restorer = new OtlpRestorer(block);
      for (let row = 0; row < block.count; row++) {
        const start = out.length;
        restorer.write(row, out);
        rows.push({
          start,
          end: out.length,
          index: block.ids().indexes[row],
          from: restorer.provenanceOf(row),
        });
      }
    } catch (error) {
      if (error instanceof MalformedError) return { damaged: number, reason: error.message };
      throw error;
    }
  }
  rows.sort((a, b) => a.from.position - b.from.position || a.index - b.index);
  const records = new RecordList(parts[0].service);
  for (const { start, end, index, from } of rows) records.add(start, end, index, from);
  return { block: encodeBlock(out.view(), records, 'storage') };
}
