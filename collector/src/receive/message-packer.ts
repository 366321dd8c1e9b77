import * as tags from '@lanner/protocol/otlp-tags';
import { ByteWriter } from '@lanner/protocol/protobuf';
import { MAX_MESSAGE_RECORDS, MAX_SPLIT_BYTES, TARGET_MESSAGE_BYTES } from '../limits.ts';
import { requestTooLarge } from '../runtime/refusal.ts';

/** The tags and lengths of a ResourceLogs, a ScopeLogs and a LogRecord, at their longest. */
const FRAMING_BYTES = 15;

/** Packing never pauses, so one buffer serves every request of a thread. */
const scratch = new ByteWriter(0);

export interface PackedMessage {
  data: Uint8Array;
  records: number;
}

/**
 * Packs items into stream messages. Each message is a whole OTLP request, in which a resource or
 * scope always comes before its children.
 */
export class MessagePacker {
  readonly #messages: PackedMessage[] = [];
  readonly #targetBytes: number;
  readonly #request: Buffer;
  readonly #out = scratch;
  /** Items of the request that follow each other there, with their framing, and are still to be copied. */
  #runStart = 0;
  #runEnd = 0;
  #packedBytes = 0;
  #items = 0;
  #records = 0;
  #resource: { origin: Buffer; start: number } | undefined;
  #scope: { origin: Buffer; start: number } | undefined;

  /** Items that lie in `request` are copied in runs, and a message that equals it is not copied at all. */
  constructor(maxMessageBytes: number, request: Buffer = Buffer.alloc(0)) {
    this.#targetBytes = Math.min(TARGET_MESSAGE_BYTES, maxMessageBytes);
    this.#request = request;
    this.#out.length = 0;
  }

  /** Items share a group for as long as they pass the very same `resource` and `scope` objects. */
  add(resource: Buffer, scope: Buffer, source: Buffer, start: number, end: number, records: number): void {
    const out = this.#out;
    const originBytes =
      (resource === this.#resource?.origin ? 0 : resource.length) +
      (scope === this.#scope?.origin ? 0 : scope.length);
    const size = out.length + this.#runEnd - this.#runStart + originBytes + end - start + FRAMING_BYTES;
    if (size > this.#targetBytes || this.#items === MAX_MESSAGE_RECORDS) this.#endMessage();

    if (resource !== this.#resource?.origin) {
      this.#endResource();
      this.#resource = this.#begin(tags.REQUEST_RESOURCE_LOGS, resource);
    }
    if (scope !== this.#scope?.origin) {
      this.#endScope();
      this.#scope = this.#begin(tags.GROUP_CHILD, scope);
    }
    if (source === this.#request && this.#runEnd > 0 && start - framingOf(end - start) === this.#runEnd) {
      this.#runEnd = end;
    } else {
      this.#endRun();
      out.byte(tags.GROUP_CHILD);
      out.delimited(source, start, end);
      if (source === this.#request) this.#runStart = this.#runEnd = end;
    }
    this.#items++;
    this.#records += records;
  }

  finish(): PackedMessage[] {
    this.#endMessage();
    return this.#messages;
  }

  #begin(tag: number, origin: Buffer): { origin: Buffer; start: number } {
    const start = this.#out.open(tag);
    this.#out.raw(origin);
    return { origin, start };
  }

  #endRun(): void {
    this.#out.raw(this.#request, this.#runStart, this.#runEnd);
    this.#runStart = this.#runEnd = 0;
  }

  #endScope(): void {
    this.#endRun();
    if (this.#scope) this.#out.close(this.#scope.start);
    this.#scope = undefined;
  }

  #endResource(): void {
    this.#endScope();
    if (this.#resource) this.#out.close(this.#resource.start);
    this.#resource = undefined;
  }

  #endMessage(): void {
    if (this.#items === 0) return;
    this.#endResource();
    this.#packedBytes += this.#out.length;
    if (this.#packedBytes > MAX_SPLIT_BYTES) {
      throw requestTooLarge(MAX_SPLIT_BYTES, ' once its resources are repeated for each part of it');
    }
    const data = this.#request.equals(this.#out.view()) ? this.#request : this.#out.copy();
    this.#messages.push({ data, records: this.#records });
    this.#out.length = 0;
    this.#items = 0;
    this.#records = 0;
  }
}

/** The least that an item's tag and length take. With no more than that between two items, nothing else is there. */
function framingOf(length: number): number {
  return 1 + Math.ceil((32 - Math.clz32(length | 1)) / 7);
}
