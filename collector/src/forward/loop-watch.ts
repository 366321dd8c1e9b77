import { randomUUID } from 'node:crypto';
import * as tags from '@lanner/protocol/otlp-tags';
import { asBuffer, ByteReader, ByteWriter } from '@lanner/protocol/protobuf';

const MARK_KEY = 'lanner.loop_check';

/** Asks for `id` to be put on the resource of each item that holds `witness`. */
export interface Mark {
  id: string;
  witness: Uint8Array;
}

/** A record is marked once it has been in this many batches, and again at each sixteenfold of that. */
const SUSPICIOUS_SIGHTINGS = 16;

const WITNESS_BYTES = 1024;

/** A record that does not come back is given up for another, after waits that double up to the last and start over. */
const PATIENCE_MS = { first: 1000, last: 64_000 };

/**
 * Finds a ring that passes through other software, which drops the header by which Lanners know each other.
 * It watches one forwarded record at a time. That record coming by again and again proves nothing, since equal
 * lines are real. So it is then sent with a random mark, and only the mark's return is proof.
 */
export class LoopWatch {
  readonly #id = randomUUID();
  #hasMarked = false;
  #patienceMs = PATIENCE_MS.first;
  #watched: { witness: Buffer; sightings: number; markAt: number; seenAt: number } | undefined;

  /** Whether these messages hold a record that this forwarder has marked. */
  hasReturned(messages: Uint8Array): boolean {
    return this.#hasMarked && asBuffer(messages).includes(this.#id);
  }

  /** Looks at a batch that is about to be sent. */
  markFor(messages: Uint8Array): Mark | undefined {
    const watched = this.#watched;
    if (!watched || !asBuffer(messages).includes(watched.witness)) return undefined;
    watched.seenAt = performance.now();
    if (++watched.sightings < watched.markAt) return undefined;
    watched.markAt *= SUSPICIOUS_SIGHTINGS;
    this.#hasMarked = true;
    return { id: this.#id, witness: watched.witness };
  }

  /** Offers a record of a batch that was sent. */
  offer(witness: Uint8Array | undefined): void {
    const now = performance.now();
    if (!witness?.length || now - (this.#watched?.seenAt ?? -Infinity) < this.#patienceMs) return;
    this.#patienceMs = this.#patienceMs < PATIENCE_MS.last ? this.#patienceMs * 2 : PATIENCE_MS.first;
    this.#watched = { witness: asBuffer(witness), sightings: 1, markAt: SUSPICIOUS_SIGHTINGS, seenAt: now };
  }
}

export function witnessOf(item: Uint8Array): Uint8Array {
  return new Uint8Array(item.subarray(0, WITNESS_BYTES));
}

/** `origin` is a resource, if there is one, and then a schema URL. */
export function markedResource(origin: Buffer, { id }: Mark): Buffer {
  const reader = new ByteReader(origin);
  const out = new ByteWriter();
  const resource = out.open(tags.GROUP_ORIGIN);
  if (origin[0] === tags.GROUP_ORIGIN && reader.byte()) out.raw(reader.slice());
  const pair = out.open(tags.RESOURCE_ATTRIBUTE);
  out.field(tags.PAIR_KEY, Buffer.from(MARK_KEY));
  const value = out.open(tags.PAIR_VALUE);
  out.field(tags.VALUE_STRING, Buffer.from(id));
  for (const start of [value, pair, resource]) out.close(start);
  out.raw(origin, reader.pos);
  return out.view();
}
