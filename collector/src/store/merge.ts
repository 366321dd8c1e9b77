import { ByteWriter, MalformedError } from '@lanner/protocol/protobuf';
import { Block, type BlockParts } from '../block/block.ts';
import { type EncodedBlock, encodeBlock, type Purpose } from '../block/encode.ts';
import { type Provenance, RecordList } from '../block/record-list.ts';
import { provenanceOf } from '../block/to-otlp.ts';
import type { SignalDescription } from './signal-description.ts';

/** The merged block, unless no record is left, or the index of a part that is damaged. */
export type Merged = { blocks: EncodedBlock[] } | { damaged: number; reason: string };

export interface MergeInput {
  parts: BlockParts[];
  purpose?: Purpose;
}

/** Makes one block of several of the same service, less the rows that `without` marks. Every record keeps its id and its arrival time. */
export function mergeBlocks(
  { parts, purpose = 'archive' }: MergeInput,
  description: SignalDescription,
  without?: (block: Block) => Uint8Array,
): Merged {
  const out = new ByteWriter(1 << 16);
  const rows: { start: number; end: number; index: number; from: Provenance }[] = [];
  for (const [number, part] of parts.entries()) {
    try {
      const block = new Block(part, description);
      const restore = description.restorer(block);
      const leftOut = without?.(block);
      for (let row = 0; row < block.count; row++) {
        if (leftOut?.[row]) continue;
        const start = out.length;
        restore(row, out);
        rows.push({
          start,
          end: out.length,
          index: block.ids().indexes[row],
          from: provenanceOf(block, row),
        });
      }
    } catch (error) {
      if (error instanceof MalformedError) return { damaged: number, reason: error.message };
      throw error;
    }
  }
  if (rows.length === 0) return { blocks: [] };
  rows.sort((a, b) => a.from.position - b.from.position || a.index - b.index);
  const records = new RecordList(parts[0].service);
  for (const { start, end, index, from } of rows) records.add(start, end, index, from);
  return { blocks: [encodeBlock(out.view(), records, description, purpose)] };
}
