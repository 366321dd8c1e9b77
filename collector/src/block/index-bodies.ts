import { ByteReader } from '@lanner/protocol/protobuf';
import { mapSpans } from '../bytes/spans.ts';
import { textOf } from '../otlp/value.ts';
import type { BloomBuilder } from './bloom.ts';
import { BodyFields, mayBeStructured } from './body-fields.ts';
import type { RecordCodec } from './codec.ts';
import { withBodyRank } from './head.ts';
import { mayHideWords } from './seen-text.ts';
import { type Shreds, TEXT_BODY_SLOT } from './shreds.ts';

/**
 * Reads the bodies that are JSON or logfmt. A record without a severity gets a head with its body's level, and the
 * filter gets the values that the text spells otherwise. Returns false if there is no such body.
 */
export function indexBodies(
  source: Buffer,
  shreds: Shreds,
  codec: RecordCodec,
  bloom: BloomBuilder | undefined,
): boolean {
  const { heads, headCodes, valueEnds } = shreds;
  const [slots, starts, ends] = [shreds.slots.view(), shreds.values.starts.view(), shreds.values.ends.view()];
  const unranked = mapSpans(heads.entries(), (head) =>
    codec.decodeHead(head).hasOwnRank ? undefined : head,
  );
  const reader = new ByteReader(source);
  const numbers: number[] = [];
  let found = false;
  for (let row = 0; row < valueEnds.length; row++) {
    let value = row > 0 ? valueEnds[row - 1] : 0;
    while (value < valueEnds[row] && slots[value] !== TEXT_BODY_SLOT) value++;
    if (value === valueEnds[row]) continue;
    reader.pos = starts[value];
    reader.varint();
    const end = reader.delimited(ends[value]);
    if (!mayBeStructured(source, reader.pos, end)) continue;
    const head = unranked[headCodes[row]];
    // A block that is read once parses a body only when a query asks for it.
    if (!bloom) found = true;
    const fields = (bloom || head) && BodyFields.of(source, reader.pos, end);
    if (!fields) continue;
    found = true;
    const rank = head && fields.rank;
    if (head && rank !== undefined) headCodes[row] = heads.intern(withBodyRank(head, rank));
    if (!bloom) continue;
    const isSpeltOtherwise = mayHideWords(source.subarray(reader.pos, end));
    fields.eachScalar((scalar) => {
      if (typeof scalar === 'number') numbers.push(scalar);
      else if (isSpeltOtherwise || typeof scalar !== 'string') bloom.addText(textOf(scalar));
    });
  }
  bloom?.addNumbers(new Float64Array(numbers));
  return found;
}
