import { ByteReader } from '@lanner/protocol/protobuf';
import type { Showing } from '../../console/screen.ts';
import { decodeRecord } from '../../export/decode-record.ts';
import { encodeBindings, encodeRecord } from '../../export/encode-record.ts';
import type { Sink } from '../../export/sink.ts';
import type { Attributes, Emit, LogRecord } from '../../record/log-record.ts';
import type { Counts } from '../../record/stats.ts';
import type { Look } from '../../settings/look.ts';

export interface LineTarget {
  print(record: LogRecord, look: Look): Showing;
  showStatus(text: string, look: Look): void;
}

/** Formats each record during the call and exports nothing. Its lines are the ones the worker would print. */
export class LineSink implements Sink {
  readonly #target: LineTarget;
  readonly #outcomes = { printed: 0, hidden: 0, lost: 0 };
  #look: Look;
  #dropped = 0;
  #lostAtFlush = 0;
  #isOpen = true;

  constructor(target: LineTarget, look: Look) {
    this.#target = target;
    this.#look = look;
  }

  bind(attributes: Attributes): Emit {
    const bindings = encodeBindings(attributes);
    return (severity, body, own) => {
      const encoded = this.#isOpen ? encodeRecord(severity, body, own, bindings) : undefined;
      if (encoded === undefined) {
        this.#dropped++;
        return;
      }
      const record = decodeRecord(new ByteReader(encoded.bytes), encoded.position);
      this.#outcomes[this.#target.print(record, this.#look)]++;
    };
  }

  setLook(look: Look): void {
    this.#look = look;
  }

  showStatus(text: string): void {
    if (this.#isOpen) this.#target.showStatus(text, this.#look);
  }

  /** With export off, a checkpoint's file waits for a later run to send it. */
  sendCheckpoint(): void {}

  async flush(): Promise<boolean> {
    const lostBefore = this.#lostAtFlush;
    this.#lostAtFlush = this.#outcomes.lost;
    return this.#lostAtFlush === lostBefore;
  }

  shutdown(): Promise<boolean> {
    this.#isOpen = false;
    return this.flush();
  }

  counts(): Counts {
    const { printed, hidden, lost } = this.#outcomes;
    return {
      recordsLogged: printed + hidden + lost + this.#dropped,
      recordsDelivered: 0,
      recordsRejected: 0,
      recordsDropped: this.#dropped,
      recordsUnsent: printed + hidden + lost,
      recordsPrinted: printed,
    };
  }
}
