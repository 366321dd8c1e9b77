/** Writes a column of bodies or attribute values, each type in its own way. */

import { ByteReader } from '@lanner/protocol/protobuf';
import { mapSpans, type Spans } from '../bytes/spans.ts';
import { decodeValue } from '../otlp/value.ts';
import type { BloomBuilder } from './bloom.ts';
import type { ChunkWriter } from './chunk.ts';
import { VALUE_TYPE } from './directory.ts';
import { writeDoubles, writeIntegers } from './number-codec.ts';
import { toDictionary, writeDictionary } from './span-codec.ts';

/** The values are AnyValues, all of one type. Their words are added to the filter. */
export function writeValues(out: ChunkWriter, type: number, values: Spans, bloom?: BloomBuilder): void {
  if (type === VALUE_TYPE.encoded) {
    const dictionary = toDictionary(values);
    writeDictionary(out, dictionary);
    bloom?.addValue(mapSpans(dictionary.entries, decodeValue));
  } else if (type === VALUE_TYPE.text) {
    const dictionary = toDictionary(textsIn(values));
    writeDictionary(out, dictionary);
    bloom?.addTexts(dictionary.entries);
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
