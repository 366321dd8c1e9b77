import { otlpJsonOf, SIGNALS } from '@lanner/protocol/otlp';
import { ByteWriter } from '@lanner/protocol/protobuf';
import { type Block, oncePerEntry } from '../../block/block.ts';
import { COLUMN } from '../../block/directory.ts';
import { HAS } from '../../block/head.ts';
import { nanosecondsOf } from '../../otlp/time.ts';
import type { SignalDescription } from '../../store/signal-description.ts';

/** Each record as a whole OTLP/JSON request. https://opentelemetry.io/docs/specs/otel/protocol/file-exporter/ */
export function otlpRenderer(block: Block, description: SignalDescription): (row: number) => string {
  const { resourceGroup, scopeGroup, item, names } = SIGNALS[description.name].schema;
  const restore = description.restorer(block);
  const resourceOf = oncePerEntry(block.origins(COLUMN.resource), (bytes) =>
    otlpJsonOf(resourceGroup, bytes),
  );
  const scopeOf = oncePerEntry(block.origins(COLUMN.scope), (bytes) => otlpJsonOf(scopeGroup, bytes));
  const { entries: heads, codes } = block.heads();
  const out = new ByteWriter();
  return (row) => {
    out.length = 0;
    restore(row, out);
    let record = otlpJsonOf(item, out.view());
    if (description.arrivalMember && !(heads[codes[row]].has & (HAS.time | HAS.secondTime))) {
      // Its time is its arrival here. Left out, that would become its arrival at the next place.
      record = withMember(
        record,
        `"${description.arrivalMember}":"${nanosecondsOf(block.times().ms[row], 0)}"`,
      );
    }
    const scope = withMember(scopeOf(row), `"${names.items}":[${record}]`);
    return `{"${names.resources}":[${withMember(resourceOf(row), `"${names.scopes}":[${scope}]`)}]}`;
  };
}

function withMember(object: string, member: string): string {
  return `${object.slice(0, -1)}${object === '{}' ? '' : ','}${member}}`;
}
