import type { IncomingMessage } from 'node:http';
import * as v from 'valibot';
import { formatSize } from '../runtime/refusal.ts';
import { ApiError } from './errors.ts';

/**
 * Reads and checks a request's JSON. The content type is insisted on: a page of another origin cannot send that
 * one without asking first, and is then refused.
 */
export async function jsonBody<T>(
  incoming: IncomingMessage,
  schema: v.GenericSchema<T>,
  maxBytes: number,
): Promise<T> {
  if (!/^application\/json\s*(?:;|$)/i.test(incoming.headers['content-type'] ?? ''))
    throw new ApiError(415, 'invalid_body', 'Send JSON, with the content type application/json.');
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of incoming.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > maxBytes) break;
    chunks.push(chunk);
  }
  if (size > maxBytes) {
    incoming.resume();
    throw new ApiError(413, 'invalid_body', `The body is larger than ${formatSize(maxBytes)}.`);
  }
  const result = v.safeParse(
    v.pipe(v.string(), v.parseJson(), v.unknown(), schema as v.GenericSchema<unknown, T>),
    Buffer.concat(chunks).toString(),
    { abortEarly: true },
  );
  if (result.success) return result.output;
  const [issue] = result.issues;
  throw new ApiError(
    400,
    'invalid_body',
    `${v.getDotPath(issue) ?? 'The body'}: ${issue.message.slice(0, 200)}.`,
  );
}
