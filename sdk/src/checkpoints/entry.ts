export const STATUSES = ['DONE', 'IN_PROGRESS', 'FAILED', 'SKIPPED'] as const;

/** How far the step that a checkpoint stands for has come. */
export type CheckpointStatus = (typeof STATUSES)[number];

/** The third argument of `save`. */
export interface CheckpointOptions {
  /** Default: `'DONE'`. */
  status?: CheckpointStatus | undefined;
  /** A line of text for the dashboard. */
  note?: string | undefined;
  /** From 0 to 100. */
  progress?: number | undefined;
}

/** One write to a checkpoint, as it is kept in a file and sent to the collector. */
export interface Entry extends CheckpointOptions {
  name: string;
  /** Nanoseconds since 1970, in decimal. Of two writes to one name, the higher wins. */
  version: string;
  /** JSON. */
  data?: string | undefined;
  /** JSON that says which parts of `data` were not plain JSON. */
  types?: string | undefined;
  deleted?: true | undefined;
}

export const CHECKPOINT_EVENT = 'lanner.checkpoint';

/** An entry as an OTLP event, whose time is its version. docs/guides/checkpoints.md is the contract. */
export function eventOf({ name, status, progress, note, data, types, deleted }: Entry): {
  body: string;
  attributes: Record<string, string | number | boolean>;
} {
  const given = Object.entries({ name, status, progress, note, data, types, deleted });
  return {
    body: `checkpoint ${name} ${deleted ? 'deleted' : status}`,
    attributes: Object.fromEntries(
      given.flatMap(([key, value]) => (value === undefined ? [] : [[`checkpoint.${key}`, value]])),
    ),
  };
}
