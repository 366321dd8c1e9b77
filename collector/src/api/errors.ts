import type { ErrorResponse } from '@lanner/protocol/api-types';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { RETRY_AFTER_SECONDS } from '../limits.ts';
import { QueryTimeoutError } from '../query/history.ts';
import { TooManyGroupsError } from '../query/stats/table.ts';
import { QueryError } from '../query/syntax.ts';
import { TooManyStepsError } from '../query/time-axis.ts';
import { messageOf } from '../runtime/log.ts';
import { headersOf, Refusal } from '../runtime/refusal.ts';

export class ApiError extends Error {
  readonly status: ContentfulStatusCode;
  /** Stable, for programs to act on. */
  readonly code: string;

  constructor(status: ContentfulStatusCode, code: string, message: string) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

/** A fault of this program, as opposed to one of a request or of a server behind it. */
export function isBug(error: unknown): boolean {
  return error instanceof TypeError || error instanceof RangeError || error instanceof ReferenceError;
}

export function errorResponse(error: unknown): Response {
  const headersFor = (status: number): Record<string, string> => {
    if (error instanceof Refusal) return headersOf(error);
    return status === 503 ? { 'retry-after': String(RETRY_AFTER_SECONDS) } : {};
  };
  const respond = (status: number, code: string, message: string, position?: number): Response =>
    Response.json({ error: { code, message, position } } satisfies ErrorResponse, {
      status,
      headers: headersFor(status),
    });
  if (error instanceof Refusal) return respond(error.httpStatus, error.reason, error.message);
  if (error instanceof QueryTimeoutError) return respond(422, 'query_timeout', error.message);
  if (error instanceof ApiError) return respond(error.status, error.code, error.message);
  if (error instanceof QueryError) return respond(400, 'invalid_query', error.message, error.position);
  if (error instanceof TooManyGroupsError) return respond(422, 'too_many_groups', error.message);
  if (error instanceof TooManyStepsError) return respond(400, 'invalid_parameter', error.message);
  if (isBug(error))
    return respond(500, 'internal', "Lanner failed to answer. The collector's log has the details.");
  return respond(503, 'unavailable', `Lanner cannot answer for now: ${messageOf(error)}. Retry shortly.`);
}
