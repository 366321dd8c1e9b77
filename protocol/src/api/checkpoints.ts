/** The answers about checkpoints. */

import * as v from 'valibot';
import { anyJson, number, text, time } from './values.ts';

export const CHECKPOINT = v.object({
  service: text,
  name: text,
  status: v.picklist(['DONE', 'IN_PROGRESS', 'FAILED', 'SKIPPED']),
  /** From 0 to 100. */
  progress: v.nullable(v.pipe(number, v.minValue(0), v.maxValue(100))),
  note: v.nullable(text),
  /** Left out when asked for with `data=false`. */
  data: v.optional(anyJson),
  /** Where `data` stands for values that JSON lacks, which the SDK's `load` restores. */
  types: v.optional(anyJson),
  /** When it was written, by the writer's clock. */
  updatedAt: time,
  /** The same in nanoseconds since 1970. */
  version: text,
});
export type Checkpoint = v.InferOutput<typeof CHECKPOINT>;
export type CheckpointStatus = Checkpoint['status'];

export const CHECKPOINTS = v.object({ checkpoints: v.array(CHECKPOINT), next: v.nullable(text) });
export type CheckpointsResponse = v.InferOutput<typeof CHECKPOINTS>;

/** An item of a `checkpoints` event of `/api/v1/checkpoints/tail`. */
export type CheckpointChange = Checkpoint | { service: string; name: string; deleted: true };
