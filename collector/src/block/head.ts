/** A record's head: its small fields, which many records share, after a byte that says which columns it is in. */

import { DEFAULT_RANK } from '@lanner/protocol/otlp';

export const HAS = { time: 1, secondTime: 2, traceId: 4, spanId: 8 } as const;

/** Above those bits is the rank that the body gives, plus one, or 0. */
const BODY_RANK_SHIFT = 4;

export interface Head {
  has: number;
  /** The protobuf fields as they came. */
  fields: Buffer;
  rank: number;
  /** Whether the record itself names a level, so that its body has no say. */
  hasOwnRank: boolean;
  /** Its built-in fields that are text, by their names in queries. */
  texts: Record<string, string>;
}

export function headOf(bytes: Buffer, ownRank: number | undefined, texts: Head['texts']): Head {
  const has = bytes[0];
  const bodyRank = (has >> BODY_RANK_SHIFT) - 1;
  const rank = ownRank ?? (bodyRank < 0 ? DEFAULT_RANK : bodyRank);
  return { has, fields: bytes.subarray(1), rank, hasOwnRank: ownRank !== undefined, texts };
}

export function withBodyRank(head: Buffer, rank: number): Buffer {
  const ranked = Buffer.from(head);
  if (rank !== DEFAULT_RANK) ranked[0] |= (rank + 1) << BODY_RANK_SHIFT;
  return ranked;
}
