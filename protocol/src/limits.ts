/** The limits of the OTLP client, each with its reason. */

/** An answer holds a status message at most; the rest is not kept. */
export const MAX_RESPONSE_BYTES = 64 * 1024;

export const FIRST_RETRY_MS = 100;
export const MAX_RETRY_MS = 5000;
/** A wrong clock or header must not stop export for good. */
export const MAX_RETRY_AFTER_MS = 3_600_000;

export function clip(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  return `${text.slice(0, maxLength)}[${text.length - maxLength} more characters]`;
}
