/** Writes a column of bodies, attribute values or a signal's own fields, each type in its own way. */

import { ByteReader } from '@lanner/protocol/protobuf';
import { mapSpans, type Spans } from '../bytes/spans.ts';
import { readInstant } from '../otlp/time.ts';
import { decodeValue, type Value } from '../otlp/value.ts';
import type { BloomBuilder } from './bloom.ts';
import type { ChunkWriter } from './chunk.ts';
import { VALUE_TYPE } from './directory.ts';
import { writeDoubles, writeIntegers } from './number-codec.ts';
import { toDictionary, writeDictionary } from './span-codec.ts';

/** The values are all of one type. Their words are added to the filter. `decode` reads those that are protobuf. */
export function writeValues(
  out: ChunkWriter,
  type: number,
  values: Spans,
  bloom: BloomBuilder | undefined,
  decode: (bytes: Buffer) => Value = decodeValue,
): void {
  if (type === VALUE_TYPE.encoded || type === VALUE_TYPE.message) {
    const dictionary = toDictionary(values);
    writeDictionary(out, dictionary);
    bloom?.addValue(mapSpans(dictionary.entries, decode));
  } else if (type === VALUE_TYPE.text || type === VALUE_TYPE.id) {
    const dictionary = toDictionary(textsIn(values));
    writeDictionary(out, dictionary);
    if (type === VALUE_TYPE.id) bloom?.addIds(dictionary.entries);
    else bloom?.addTexts(dictionary.entries);
  } else if (type === VALUE_TYPE.instant) {
    for (const part of instantsIn(values)) writeIntegers(out, part);
  } else {
    const numbers = type === VALUE_TYPE.integer ? integersIn(values) : doublesIn(values);
    (type === VALUE_TYPE.integer ? writeIntegers : writeDoubles)(out, numbers);
    bloom?.addNumbers(numbers);
  }
}

function textsIn({ bytes, starts, ends }: Spans): Spans {
  const reader = new ByteReader(bytes);
  const textStarts = new Int32Array(starts.length);
  for (let i = 0; i < starts.length; i++) {
    reader.pos = starts[i];
    reader.varint();
    reader.delimited(ends[i]);
    textStarts[i] = reader.pos;
  }
  return { bytes, starts: textStarts, ends };
}

function instantsIn({ bytes, ends }: Spans): [ms: Float64Array, ns: Float64Array] {
  const [ms, ns] = [new Float64Array(ends.length), new Float64Array(ends.length)];
  const instant = { ms: 0, ns: 0 };
  for (let i = 0; i < ends.length; i++) {
    readInstant(bytes, ends[i] - 8, instant);
    ms[i] = instant.ms;
    ns[i] = instant.ns;
  }
  return [ms, ns];
}

function integersIn({ bytes, starts }: Spans): Float64Array {
  const reader = new ByteReader(bytes);
  const numbers = new Float64Array(starts.length);
  for (let i = 0; i < starts.length; i++) {
    reader.pos = starts[i];
    reader.varint();
    numbers[i] = reader.int64();
  }
  return numbers;
}

function doublesIn({ bytes, starts, ends }: Spans): Float64Array {
  const reader = new ByteReader(bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const numbers = new Float64Array(starts.length);
  for (let i = 0; i < starts.length; i++) {
    reader.pos = starts[i];
    reader.varint();
    numbers[i] = view.getFloat64(reader.advance(8, ends[i]), true);
  }
  return numbers;
}
