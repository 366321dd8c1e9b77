/** A list of byte strings that all lie in one buffer, so that none needs an object of its own. */
export interface Spans {
  bytes: Buffer;
  starts: ArrayLike<number>;
  ends: ArrayLike<number>;
}

export function spanAt(spans: Spans, index: number): Buffer {
  return spans.bytes.subarray(spans.starts[index], spans.ends[index]);
}

export function textAt(spans: Spans, index: number): string {
  return spans.bytes.toString('utf8', spans.starts[index], spans.ends[index]);
}

export function mapSpans<T>(spans: Spans, convert: (bytes: Buffer) => T): T[] {
  return Array.from(spans.starts, (_, index) => convert(spanAt(spans, index)));
}
