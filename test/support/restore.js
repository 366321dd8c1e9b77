// Reads blocks back into OTLP, so that the reference decoder can compare them with what was sent.

import { Block, wholeBlock } from '../../collector/src/block/block.ts';
import { provenanceOf } from '../../collector/src/block/to-otlp.ts';
import { DESCRIPTIONS } from '../../collector/src/signals/index.ts';
import { formatId } from '../../collector/src/store/position.ts';
import { ByteWriter } from '../../protocol/src/protobuf/writer.ts';
import { decodeRecords } from './otlp.js';

/** Gives the ids of all records in these blocks, and the records as `decodeRecords` does, in order of arrival. */
export function restore(blocks, signal = 'logs') {
  const restored = blocks.flatMap((stored) => {
    const block = new Block(wholeBlock(stored), DESCRIPTIONS[signal]);
    const restorer = DESCRIPTIONS[signal].restorer(block);
    return Array.from({ length: block.count }, (_, row) => {
      const { position, resource, scope } = provenanceOf(block, row);
      const out = new ByteWriter();
      const resourceLogs = out.open(0x0a);
      out.raw(resource);
      const scopeLogs = out.open(0x12);
      out.raw(scope);
      const record = out.open(0x12);
      restorer(row, out);
      for (const start of [record, scopeLogs, resourceLogs]) out.close(start);
      return { id: formatId(position, block.ids().indexes[row]), bytes: out.view() };
    });
  });
  restored.sort((a, b) => (a.id < b.id ? -1 : 1));
  return {
    ids: restored.map(({ id }) => id),
    records: decodeRecords(Buffer.concat(restored.map(({ bytes }) => bytes)), signal),
  };
}
