/** A record as a `Writer` gets it: a redacted copy. */
export interface WrittenRecord {
  /** When it was logged. */
  time: Date;
  /** The logger's name. */
  service: string;
  /** `trace`, `debug`, `info`, `warn`, `error` or `fatal`. */
  level: string;
  /** The line type, such as `ok`, where the level alone does not say it. */
  kind: string | undefined;
  /** The tag of its async flow. */
  tag: string | undefined;
  /** The message. */
  body: string;
  /** Its own attributes, its flow's and its logger's. */
  attributes: Record<string, unknown>;
  /** The active span's trace, in hex. */
  traceId: string | undefined;
  /** The active span, in hex. */
  spanId: string | undefined;
}

/** A destination of the program's own, besides the collector, the console and the file. */
export interface Writer {
  /** Called during each logging call, with the text that a file would get for it. */
  write(record: WrittenRecord, text: string): unknown;
  /** Awaited by `flush` and `shutdown`. */
  flush?(): unknown;
  /** Awaited by `shutdown`. */
  close?(): unknown;
}
