import type { Readable } from 'node:stream';
import { createGunzip, createInflate, createInflateRaw } from 'node:zlib';
import { BODY_IDLE_TIMEOUT_MS, BODY_STEP_BYTES, MAX_REQUEST_BYTES, REQUEST_TIMEOUT_MS } from '../limits.ts';
import { messageOf } from '../runtime/log.ts';
import { Refusal, requestTooLarge } from '../runtime/refusal.ts';
import type { Lease } from './budget.ts';

const COMPRESSIONS = ['identity', 'gzip', 'deflate', 'zstd'] as const;
export type Compression = (typeof COMPRESSIONS)[number];

export const ACCEPTED_COMPRESSIONS = COMPRESSIONS.join(',');

export function parseCompression(header: string | undefined): Compression {
  const name = (header ?? '').trim().toLowerCase().replace(/^x-/, '') || 'identity';
  const compression = COMPRESSIONS.find((known) => known === name);
  if (compression) return compression;
  throw new Refusal(
    'unsupported_encoding',
    `The encoding ${JSON.stringify(header)} is not supported. Use gzip, deflate, zstd or none.`,
  );
}

interface Collecting {
  lease: Lease;
  maxBytes: number;
  tooLarge(): Refusal;
  failed(error: unknown): Refusal;
}

/**
 * Stops keeping chunks the moment a limit is passed. The source is left open and flowing: destroying a
 * request would take the connection with it, and the sender would never see the refusal.
 */
function collect(source: Readable, { lease, maxBytes, tooLarge, failed }: Collecting): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    let chunks: Buffer[] | undefined = [];
    let size = 0;
    const deadline = performance.now() + REQUEST_TIMEOUT_MS;
    const stop = (refusal: () => unknown): void => {
      if (chunks) reject(refusal());
      chunks = undefined;
      clearTimeout(idle);
    };
    const idle = setTimeout(
      () => stop(() => failed('it stopped arriving, or came too slowly')),
      BODY_IDLE_TIMEOUT_MS,
    );
    source.on('data', (chunk: Buffer) => {
      if (!chunks) return;
      const isNextStep = (size % BODY_STEP_BYTES) + chunk.length >= BODY_STEP_BYTES;
      if (isNextStep && performance.now() < deadline) idle.refresh();
      size += chunk.length;
      try {
        if (size > maxBytes) throw tooLarge();
        lease.grow(chunk.length);
        chunks.push(chunk);
      } catch (refusal) {
        stop(() => refusal);
      }
    });
    source.on('end', () => {
      if (chunks) resolve(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks, size));
      chunks = undefined;
      clearTimeout(idle);
    });
    source.on('error', (error) => stop(() => failed(error)));
    source.on('close', () => stop(() => failed('the connection closed')));
  });
}

/** Reads a request as it came. `framingBytes` is what the transport adds to the largest body. */
export function readBody(source: Readable, lease: Lease, framingBytes = 0): Promise<Buffer> {
  return collect(source, {
    lease,
    maxBytes: MAX_REQUEST_BYTES + framingBytes,
    tooLarge: () => requestTooLarge(MAX_REQUEST_BYTES, ''),
    failed: (error) => new Refusal('interrupted', `The body is incomplete: ${messageOf(error)}. Retry.`),
  });
}

/** Inflates on Node's thread pool, and gives up as soon as the output passes the limit. */
export async function inflate(body: Buffer, compression: 'gzip' | 'deflate', lease: Lease): Promise<Buffer> {
  // "deflate" means the zlib format, but some senders leave out its two-byte header.
  const hasZlibHeader = body.length >= 2 && (body[0] & 0x0f) === 8 && body.readUInt16BE(0) % 31 === 0;
  const createDeflated = hasZlibHeader ? createInflate : createInflateRaw;
  const inflater = (compression === 'gzip' ? createGunzip : createDeflated)({ chunkSize: 128 * 1024 });
  try {
    return await collect(inflater.end(body), {
      lease,
      maxBytes: MAX_REQUEST_BYTES,
      tooLarge: () => requestTooLarge(MAX_REQUEST_BYTES, ' after decompression'),
      failed: (error) =>
        new Refusal('malformed', `The body is not valid ${compression}: ${messageOf(error)}.`),
    });
  } finally {
    inflater.destroy();
  }
}
