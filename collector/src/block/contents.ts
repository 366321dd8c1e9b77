/** What can be known of a block's columns before any is fetched. */

import type { RecordCodec } from './codec.ts';
import { type Directory, decodeDirectory, FIXED_COLUMNS, isTextBody } from './directory.ts';

/**
 * The rules by which bloom filters and levels are made. 1 has the words of each text as it is, and levels from
 * severities alone. 2 adds the words of its readings, and the values and levels in bodies of JSON or logfmt.
 */
export const INDEX_VERSION = 2;

export interface Indexing {
  indexVersion: number;
  /** False when no body is JSON or logfmt text. */
  mayHaveBodyFields: boolean;
}

export interface Contents extends Directory, Pick<RecordCodec, 'builtInFields'> {
  /** The column of text bodies, unless it is known that none of them has fields. */
  structuredBodies: number | undefined;
  /** Whether the levels in its heads are final. Otherwise those that come from bodies are worked out at each read. */
  hasFinalLevels: boolean;
}

export function contentsOf(
  block: Indexing & { format: number; directory: Uint8Array },
  { builtInFields }: RecordCodec,
): Contents {
  const directory = decodeDirectory(block.format, block.directory);
  const bodies = block.mayHaveBodyFields ? directory.valueColumns.findIndex(isTextBody) : -1;
  return {
    ...directory,
    builtInFields,
    structuredBodies: bodies < 0 ? undefined : FIXED_COLUMNS + bodies,
    hasFinalLevels: bodies < 0 || block.indexVersion >= INDEX_VERSION,
  };
}
