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

/** Each panel of a board is a query at each refresh. */
export const MAX_BOARD_PANELS = 50;
export const MAX_SAVED_NAME_LENGTH = 400;

/** A board's grid is twelve columns wide. */
export const PANEL_SIZES = { width: { min: 2, usual: 6, max: 12 }, height: { min: 2, usual: 5, max: 16 } };

export const MAX_STATS_MEASURES = 20;
export const MAX_STATS_GROUPINGS = 8;
