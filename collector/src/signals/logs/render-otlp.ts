import { LOG_RECORD, LOGS, otlpJsonOf } from '@lanner/protocol/otlp';
import { ByteWriter } from '@lanner/protocol/protobuf';
import type { Block } from '../../block/block.ts';
import { oncePerEntry } from '../../block/block.ts';
import { COLUMN } from '../../block/directory.ts';
import { HAS } from '../../block/head.ts';
import { nanosecondsOf } from '../../otlp/time.ts';
import { restorer } from './restore.ts';

/** Each record as a whole OTLP/JSON request. https://opentelemetry.io/docs/specs/otel/protocol/file-exporter/ */
export function otlpRenderer(block: Block): (row: number) => string {
  const restore = restorer(block);
  const resourceOf = oncePerEntry(block.origins(COLUMN.resource), (bytes) =>
    otlpJsonOf(LOGS.resourceGroup, bytes),
  );
  const scopeOf = oncePerEntry(block.origins(COLUMN.scope), (bytes) => otlpJsonOf(LOGS.scopeGroup, bytes));
  const { entries: heads, codes } = block.heads();
  const out = new ByteWriter();
  return (row) => {
    out.length = 0;
    restore(row, out);
    let record = otlpJsonOf(LOG_RECORD, out.view());
    if (!(heads[codes[row]].has & (HAS.time | HAS.observedTime))) {
      // Its time is its arrival here. Left out, that would become its arrival at the next place.
      record = withMember(record, `"observedTimeUnixNano":"${nanosecondsOf(block.times().ms[row], 0)}"`);
    }
    const scopeLogs = withMember(scopeOf(row), `"logRecords":[${record}]`);
    return `{"resourceLogs":[${withMember(resourceOf(row), `"scopeLogs":[${scopeLogs}]`)}]}`;
  };
}

function withMember(object: string, member: string): string {
  return `${object.slice(0, -1)}${object === '{}' ? '' : ','}${member}}`;
}
