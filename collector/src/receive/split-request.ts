import type { Message } from '@lanner/protocol/otlp';
import { recordsIn, SIGNALS, type Signal } from '@lanner/protocol/otlp';
import * as tags from '@lanner/protocol/otlp-tags';
import { ByteReader, ByteWriter } from '@lanner/protocol/protobuf';
import { BytesCache } from '../bytes/bytes-cache.ts';
import { MAX_NESTING, MAX_ORIGIN_BYTES, MAX_RECORD_BYTES } from '../limits.ts';
import { isCanonical } from '../otlp/is-canonical.ts';
import { isSound } from '../otlp/is-sound.ts';
import { fieldOf, repair, TooDeepError } from '../otlp/repair.ts';
import { formatSize } from '../runtime/refusal.ts';
import { MessagePacker, type PackedMessage } from './message-packer.ts';

export const REJECTION_CAUSES = ['too_large', 'too_deep', 'origin_too_large', 'origin_too_deep'] as const;
export type RejectionCause = (typeof REJECTION_CAUSES)[number];

export interface Rejection {
  cause: RejectionCause;
  records: number;
  /** Completes "3 records …". */
  explanation: string;
}

export interface SplitRequest {
  /** Canonical OTLP requests, none larger than the `maxMessageBytes` asked for. */
  messages: PackedMessage[];
  accepted: number;
  rejections: Rejection[];
  /** For a signal whose records may be passed on as they came: whether all are canonical even so. */
  isCanonical?: true | undefined;
}

/** A resource or scope ready to be packed, or why its records cannot be. */
type Origin = Buffer | RejectionCause;

/** A sender repeats its resource and scopes in every request. */
const repairedOrigins = new Map<Message, BytesCache<Origin>>();

/** Checks a protobuf request and cuts it into stream messages, leaving out records over a limit. */
export function splitRequest(signal: Signal, request: Uint8Array, maxMessageBytes: number): SplitRequest {
  const { schema } = SIGNALS[signal];
  const reader = new ByteReader(request);
  const splitter = new Splitter(signal, reader.bytes, maxMessageBytes);
  eachChild(reader, request.length, schema.request, tags.REQUEST_RESOURCE_LOGS, (resourceEnd) => {
    const resource = readOrigin(reader, resourceEnd, schema.resourceGroup);
    eachChild(reader, resourceEnd, schema.resourceGroup, tags.GROUP_CHILD, (scopeEnd) => {
      const scope = readOrigin(reader, scopeEnd, schema.scopeGroup);
      eachChild(reader, scopeEnd, schema.scopeGroup, tags.GROUP_CHILD, (end) => {
        splitter.add(resource, scope, reader, end);
      });
    });
  });
  return splitter.finish();
}

function eachChild(
  reader: ByteReader,
  end: number,
  schema: Message,
  childTag: number,
  visit: (childEnd: number) => void,
): void {
  while (reader.pos < end) {
    const tag = reader.varint();
    if (tag === childTag) {
      const childEnd = reader.delimited(end);
      visit(childEnd);
      reader.pos = childEnd;
    } else {
      fieldOf(schema, tag);
      reader.skip(tag, end);
    }
  }
}

/** Gathers what is not a child, wherever in the group it stands. It leaves the reader where it was. */
function readOrigin({ bytes, pos }: ByteReader, end: number, schema: Message): Origin {
  const reader = new ByteReader(bytes, pos);
  const fields = new ByteWriter(0);
  while (reader.pos < end) {
    const start = reader.pos;
    const tag = reader.varint();
    reader.skip(tag, end);
    if (tag !== tags.GROUP_ORIGIN && tag !== tags.GROUP_SCHEMA_URL) continue;
    if (fields.length + reader.pos - start > MAX_ORIGIN_BYTES) return 'origin_too_large';
    fields.raw(bytes, start, reader.pos);
  }
  const known = repairedOrigins.get(schema) ?? new BytesCache((raw) => repairOrigin(schema, raw));
  repairedOrigins.set(schema, known);
  const origin = known.get(fields.view());
  // The packer tells groups apart by identity.
  return typeof origin === 'string' ? origin : origin.subarray();
}

function repairOrigin(schema: Message, raw: Buffer): Origin {
  const origin = new ByteWriter(raw.length);
  if (raw.length > 0 && !tryRepair(schema, raw, origin)) return 'origin_too_deep';
  return origin.length > MAX_ORIGIN_BYTES ? 'origin_too_large' : origin.view();
}

function tryRepair(schema: Message, bytes: Buffer, out: ByteWriter): boolean {
  try {
    repair(schema, bytes, out);
    return true;
  } catch (error) {
    if (error instanceof TooDeepError) return false;
    throw error;
  }
}

class Splitter {
  readonly #signal: Signal;
  readonly #source: Buffer;
  readonly #maxMessageBytes: number;
  readonly #packer: MessagePacker;
  readonly #repaired = new ByteWriter(0);
  readonly #rejected = new Map<RejectionCause, number>();
  #accepted = 0;
  #isAllCanonical = true;

  constructor(signal: Signal, source: Buffer, maxMessageBytes: number) {
    this.#signal = signal;
    this.#source = source;
    this.#maxMessageBytes = maxMessageBytes;
    this.#packer = new MessagePacker(maxMessageBytes, source);
  }

  add(resource: Origin, scope: Origin, reader: ByteReader, end: number): void {
    const records = recordsIn(this.#signal, this.#source, reader.pos, end);
    const cause = this.#pack(resource, scope, reader, end, records);
    if (cause) this.#rejected.set(cause, (this.#rejected.get(cause) ?? 0) + records);
    else this.#accepted += records;
  }

  finish(): SplitRequest {
    const rejections = [...this.#rejected].map(([cause, records]) => ({
      cause,
      records,
      explanation: this.#explain(cause),
    }));
    const isCanonical = (SIGNALS[this.#signal].keepsUnknownFields && this.#isAllCanonical) || undefined;
    return { messages: this.#packer.finish(), accepted: this.#accepted, rejections, isCanonical };
  }

  #pack(
    resource: Origin,
    scope: Origin,
    reader: ByteReader,
    end: number,
    records: number,
  ): RejectionCause | undefined {
    if (typeof resource === 'string') return resource;
    if (typeof scope === 'string') return scope;
    const start = reader.pos;
    const room = Math.min(MAX_RECORD_BYTES, this.#maxMessageBytes - resource.length - scope.length);
    if (end - start > room) return 'too_large';
    const { schema, keepsUnknownFields } = SIGNALS[this.#signal];
    const { item } = schema;
    const isPlain = isCanonical(item, reader, end);
    this.#isAllCanonical &&= isPlain;
    if (isPlain || (keepsUnknownFields && isSound(item, new ByteReader(this.#source, start), end))) {
      this.#packer.add(resource, scope, this.#source, start, end, records);
      return undefined;
    }
    const repaired = this.#repaired;
    repaired.length = 0;
    if (!tryRepair(item, this.#source.subarray(start, end), repaired)) return 'too_deep';
    if (repaired.length > room) return 'too_large';
    this.#packer.add(resource, scope, repaired.bytes, 0, repaired.length, records);
    return undefined;
  }

  #explain(cause: RejectionCause): string {
    const tooDeep = `values nested more than ${MAX_NESTING} deep`;
    if (cause === 'too_deep') return `with ${tooDeep}`;
    if (cause === 'origin_too_deep') return `whose resource or scope has ${tooDeep}`;
    if (cause === 'origin_too_large')
      return `whose resource or scope is over ${formatSize(MAX_ORIGIN_BYTES)}`;
    return this.#maxMessageBytes < MAX_RECORD_BYTES
      ? `over the size limit of ${formatSize(this.#maxMessageBytes)} with resource and scope, which NATS's max_payload sets`
      : `over the size limit of ${formatSize(MAX_RECORD_BYTES)}`;
  }
}
