import * as tags from '@lanner/protocol/otlp-tags';
import type { ByteWriter } from '@lanner/protocol/protobuf';
import type { Block } from '../../block/block.ts';
import { COLUMN } from '../../block/directory.ts';
import { HAS } from '../../block/head.ts';
import { OtlpRestorer } from '../../block/to-otlp.ts';

/** Writes the fields of a LogRecord as they came. */
export function restorer(block: Block): (row: number, out: ByteWriter) => void {
  const shared = new OtlpRestorer(block);
  const heads = block.heads();
  const { ms, ns } = block.times();
  const { observedMs, observedNs } = block.otherTimes();
  return (row, out) => {
    const { has, fields } = heads.entries[heads.codes[row]];
    if (has & HAS.time) out.instant(tags.RECORD_TIME, ms[row], ns[row]);
    if (has & HAS.observedTime)
      out.instant(tags.RECORD_OBSERVED_TIME, ms[row] + observedMs[row], ns[row] + observedNs[row]);
    out.raw(fields);
    if (has & HAS.traceId) out.field(tags.RECORD_TRACE_ID, shared.idOf(row, COLUMN.traceId));
    if (has & HAS.spanId) out.field(tags.RECORD_SPAN_ID, shared.idOf(row, COLUMN.spanId));
    shared.writeValues(row, out, tags.RECORD_ATTRIBUTE, tags.RECORD_BODY);
  };
}
