import { clip, MAX_RETRY_AFTER_MS } from '../limits.ts';
import type { Remark } from './decode-response.ts';

// https://opentelemetry.io/docs/specs/otlp/#retryable-response-codes
const RETRYABLE = new Set([429, 502, 503, 504]);
const MAX_REASON_LENGTH = 300;

/** What became of a request, whichever protocol carried it. */
export type Outcome =
  | { kind: 'accepted'; rejected: number; reason: string }
  | { kind: 'tooLarge' | 'unreachable'; reason: string }
  /** `cure` names the setting at fault, when it is not the data. */
  | { kind: 'refused'; reason: string; cure?: 'credentials' | 'address' }
  | { kind: 'busy'; reason: string; retryAfterMs: number };

export function accepted({ rejected, message }: Remark): Outcome {
  const isWhole = rejected === 0 && message === '';
  const reason = isWhole ? '' : explain(`rejected ${rejected} of a request's records`, message);
  return { kind: 'accepted', rejected, reason };
}

export function busy(reason: string, pauseMs: number): Outcome {
  return { kind: 'busy', reason, retryAfterMs: pauseMs > 0 ? Math.min(pauseMs, MAX_RETRY_AFTER_MS) : 0 };
}

export function unreachable(error: unknown): Outcome {
  const { code, message } = Object(error) as { code?: string; message?: string };
  return { kind: 'unreachable', reason: `cannot be reached (${code ?? message ?? error})` };
}

/** For an HTTP status that is no success. */
export function httpFailure(status: number, detail: string, retryAfter = ''): Outcome {
  if (status === 401 || status === 403)
    return {
      kind: 'refused',
      reason: explain(`refused the token with ${status}`, detail),
      cure: 'credentials',
    };
  const reason = explain(`answered ${status}`, detail);
  if (status === 404 || status < 400) return { kind: 'refused', reason, cure: 'address' };
  if (!RETRYABLE.has(status)) return { kind: status === 413 ? 'tooLarge' : 'refused', reason };
  const isSeconds = /^\d+(\.\d+)?$/.test(retryAfter);
  return busy(reason, isSeconds ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now());
}

export function explain(what: string, detail: string): string {
  return detail === '' ? what : `${what} (${clip(detail.trim(), MAX_REASON_LENGTH)})`;
}
