import type { Formatter } from '../console/format.ts';
import type { Format } from '../options.ts';
import { decodeRecord } from '../otlp/decode-record.ts';
import { encodeBindings, encodeRecord } from '../otlp/encode-record.ts';
import { Reader } from '../otlp/reader.ts';
import type { Attributes, Emit, Sink } from '../sink.ts';
import type { Counts } from '../stats.ts';

export interface LineTarget {
  readonly formatter: Formatter;
  readonly format: Format;
  readonly service: string;
  /** Gives false if the lines were not shown. */
  write(lines: string[]): boolean;
}

/** Formats each record during the call and exports nothing. Its lines are the ones the worker would print. */
export class LineSink implements Sink {
  readonly #target: LineTarget;
  #formatted = 0;
  #printed = 0;
  #dropped = 0;
  #isOpen = true;

  constructor(target: LineTarget) {
    this.#target = target;
  }

  bind(attributes: Attributes): Emit {
    const bindings = encodeBindings(attributes);
    const { formatter, format, service, write } = this.#target;
    return (severity, body, own) => {
      const encoded = this.#isOpen ? encodeRecord(severity, body, own, bindings) : undefined;
      if (encoded === undefined) {
        this.#dropped++;
        return;
      }
      const record = decodeRecord(new Reader(encoded.bytes), encoded.position);
      this.#formatted++;
      if (write(formatter.lines(record, format, service))) this.#printed++;
    };
  }

  /** With export off, a checkpoint's file waits for a later run to send it. */
  sendCheckpoint(): void {}

  async flush(): Promise<boolean> {
    return this.#printed === this.#formatted;
  }

  shutdown(): Promise<boolean> {
    this.#isOpen = false;
    return this.flush();
  }

  counts(): Counts {
    return {
      recordsLogged: this.#formatted + this.#dropped,
      recordsDelivered: 0,
      recordsRejected: 0,
      recordsDropped: this.#dropped,
      recordsUnsent: this.#formatted,
      recordsPrinted: this.#printed,
    };
  }
}
