/** The forwarder's work on a worker thread: stream messages become the bodies of requests. */

import { gzipSync } from 'node:zlib';
import { otlpJsonOf, recordsIn, SIGNALS, type Signal } from '@lanner/protocol/otlp';
import { asBuffer, ByteReader, MalformedError } from '@lanner/protocol/protobuf';
import { compress } from '../bytes/zstd.ts';
import { eachScope, enterItem } from '../otlp/walk.ts';
import { matchingRows } from '../query/match.ts';
import { blocksOf } from '../query/match-batch.ts';
import type { Query } from '../query/syntax.ts';
import { MessagePacker } from '../receive/message-packer.ts';
import { LOGS_SIGNAL } from '../signals/logs/description.ts';
import type { Batch } from '../store/batch.ts';
import { formatId } from '../store/position.ts';
import { type Mark, markedResource, witnessOf } from './loop-watch.ts';
import type { Target } from './target.ts';

export interface EncodeInput extends Pick<Target, 'protocol' | 'compression' | 'query' | 'maxRequestBytes'> {
  signal: Signal;
  batch: Batch;
  mark: Mark | undefined;
  /** Only these of the selected items, in two halves: the target has found them too large together. */
  halve?: Span;
}

/** Items by their numbers among the selected ones, up to and without `to`. */
export interface Span {
  from: number;
  to: number;
}

export interface Request extends Span {
  /** Undefined for a single item that no request can hold. */
  body: Uint8Array | undefined;
  records: number;
}

export interface Encoded {
  requests: Request[];
  /** Records that the query left out. */
  filtered: number;
  witness: Uint8Array | undefined;
}

interface Item {
  resource: Buffer;
  scope: Buffer;
  bytes: Buffer;
  records: number;
  position: number;
  index: number;
}

/** gRPC puts five bytes before a message, and data that cannot be compressed grows a little in the attempt. */
const HEADROOM = 0.998;

export function encodeRequests(input: EncodeInput): Encoded {
  const { query, halve, mark, maxRequestBytes } = input;
  const all = itemsOf(input);
  const items = query ? selected(all, input.batch, query) : all;
  for (const item of items) {
    if (mark && item.bytes.includes(asBuffer(mark.witness)))
      item.resource = markedResource(item.resource, mark);
  }
  const halves = ({ from, to }: Span): Request[] => {
    const middle = (from + to) >> 1;
    return [...encode({ from, to: middle }), ...encode({ from: middle, to })];
  };
  const encode = (span: Span): Request[] => {
    const chosen = items.slice(span.from, span.to);
    if (chosen.length === 0) return [];
    const body = bodyOf(chosen, input);
    const fits = body.length < maxRequestBytes * HEADROOM;
    if (!fits && chosen.length > 1) return halves(span);
    const records = chosen.reduce((sum, item) => sum + item.records, 0);
    return [{ ...span, records, body: fits ? compressed(body, input) : undefined }];
  };
  return {
    requests: halve ? halves(halve) : encode({ from: 0, to: items.length }),
    filtered: all.length - items.length,
    witness: items[0] && witnessOf(items[0].bytes),
  };
}

function itemsOf({ signal, batch }: EncodeInput): Item[] {
  const reader = new ByteReader(batch.bytes);
  const items: Item[] = [];
  for (const { end: messageEnd, position } of batch.messages) {
    const first = items.length;
    try {
      eachScope(reader, messageEnd, (ownResource, ownScope, scopeEnd) => {
        // Messages of one sender share a resource in the request, which the packer tells by identity.
        const last = items.at(-1);
        const resource = last?.resource.equals(ownResource) ? last.resource : ownResource;
        const scope = last?.scope.equals(ownScope) ? last.scope : ownScope;
        while (reader.pos < scopeEnd) {
          const bytes = reader.take(enterItem(reader, scopeEnd) - reader.pos);
          const records = recordsIn(signal, bytes, 0, bytes.length);
          items.push({ resource, scope, bytes, records, position, index: items.length - first });
        }
      });
    } catch (error) {
      // Lanner did not publish this one. The writer sets it aside and reports it.
      if (!(error instanceof MalformedError)) throw error;
      items.length = first;
      reader.pos = messageEnd;
    }
  }
  return items;
}

/** By the matcher that searches use, so a target gets exactly what its query finds. */
function selected(items: Item[], batch: Batch, query: Query): Item[] {
  const ids = new Set(
    blocksOf(batch, LOGS_SIGNAL, query).flatMap((block) => {
      const { positions, indexes } = block.ids();
      return matchingRows(block, { query, range: {} }).map((row) => formatId(positions[row], indexes[row]));
    }),
  );
  return items.filter(({ position, index }) => ids.has(formatId(position, index)));
}

function bodyOf(items: Item[], { signal, protocol }: EncodeInput): Buffer {
  const packer = new MessagePacker(Infinity);
  for (const { resource, scope, bytes, records } of items)
    packer.add(resource, scope, bytes, 0, bytes.length, records);
  const request = Buffer.concat(packer.finish().map(({ data }) => data));
  return protocol === 'http/json'
    ? Buffer.from(otlpJsonOf(SIGNALS[signal].schema.request, request))
    : request;
}

function compressed(body: Buffer, { compression }: EncodeInput): Uint8Array {
  if (compression === 'none') return body;
  return compression === 'gzip' ? gzipSync(body, { level: 1 }) : compress(body, 1);
}

export type ForwardTasks = { encodeRequests: typeof encodeRequests };
