import type { Format } from './options.ts';

/** How a logger's records are shown. A change applies to the records that are logged after it. */
export interface Look {
  readonly format: Format;
  readonly verbose: boolean;
  readonly color: boolean | 'auto';
  /** The severity texts of the records that go to standard error. */
  readonly stderr: readonly string[];
  readonly columnWidth: number;
  readonly separator: string;
  readonly maxDots: number;
  /** How many frames of a stack are shown, if not all. */
  readonly maxLines?: number | undefined;
}

export const DEFAULT_LOOK: Look = {
  format: 'elapsed',
  verbose: true,
  color: 'auto',
  stderr: [],
  columnWidth: 15,
  separator: '|',
  maxDots: 25,
};

/** Picks the look out of a logger's settings, of which not all can be sent to another thread. */
export function lookOf(settings: Look): Look {
  const { format, verbose, color, stderr, columnWidth, separator, maxDots, maxLines } = settings;
  return { format, verbose, color, stderr, columnWidth, separator, maxDots, maxLines };
}
