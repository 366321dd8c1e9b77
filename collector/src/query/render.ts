import { MalformedError } from '@lanner/protocol/protobuf';
import { Block, type BlockParts } from '../block/block.ts';
import type { SignalDescription } from '../store/signal-description.ts';
import { csvRenderer } from './export/csv.ts';
import { otlpRenderer } from './export/otlp.ts';

export type RecordFormat = { kind: 'json' | 'otlp' } | { kind: 'csv'; columns: string[] };

export interface RenderInput {
  parts: BlockParts;
  rows: number[];
  format: RecordFormat;
  /** Rendering stops after the record that passes this. */
  maxBytes: number;
}

/** A worker's task: some records of a block, each as a line of text. */
export function renderBlock(
  { parts, rows, format, maxBytes }: RenderInput,
  description: SignalDescription,
): string[] | { damage: string } {
  try {
    const block = new Block(parts, description);
    const render = rendererFor(block, format, description);
    const records: string[] = [];
    for (let bytes = 0; records.length < rows.length && bytes <= maxBytes; ) {
      const record = render(rows[records.length]);
      records.push(record);
      bytes += record.length;
    }
    return records;
  } catch (error) {
    if (error instanceof MalformedError) return { damage: error.message };
    throw error;
  }
}

function rendererFor(
  block: Block,
  format: RecordFormat,
  description: SignalDescription,
): (row: number) => string {
  if (format.kind === 'csv') return csvRenderer(block, format.columns);
  return format.kind === 'otlp' ? otlpRenderer(block, description) : description.jsonRenderer(block);
}
