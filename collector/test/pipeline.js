// The collector's pure stages in a row, without the servers between them.

import { loadZstd } from '../src/bytes/zstd.ts';
import { MAX_MESSAGE_BYTES } from '../src/limits.ts';
import { matchBatch } from '../src/query/match-batch.ts';
import { parseQuery } from '../src/query/parse.ts';
import { prepareRequest } from '../src/receive/prepare.ts';
import { LOGS_SIGNAL } from '../src/signals/logs/description.ts';
import { toBatch } from '../src/store/batch.ts';

await loadZstd();

/** Takes bytes as protobuf, and text or an object as JSON. */
export function prepare(request, options = {}) {
  const isBytes = request instanceof Uint8Array;
  const body = isBytes
    ? request
    : Buffer.from(typeof request === 'string' ? request : JSON.stringify(request));
  const encoding = isBytes ? 'protobuf' : 'json';
  const input = { signal: 'logs', body, encoding, zstd: false, maxMessageBytes: MAX_MESSAGE_BYTES };
  const prepared = prepareRequest({ ...input, ...options });
  return prepared.messages ? { ...prepared, messages: prepared.messages.map(({ data }) => data) } : prepared;
}

export function batchOf(messages, firstSequence = 1) {
  const arrivedNs = 1_750_000_000_123_000_000n;
  return toBatch(
    0,
    messages.map((data, number) => ({ data, format: '1', sequence: firstSequence + number, arrivedNs })),
  );
}

/** The records of these messages that match, as the API shows them. */
export function search(messages, q = '') {
  const filter = { query: parseQuery(q), range: {} };
  return matchBatch({ batch: batchOf(messages), filter, limit: Infinity }, LOGS_SIGNAL).records.map((json) =>
    JSON.parse(json),
  );
}
