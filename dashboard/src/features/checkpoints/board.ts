/** The checkpoints that exist, and what they add up to. */

import type { Checkpoint, CheckpointChange, CheckpointStatus } from '@lanner/protocol/api-types';

/** By `keyOf`. */
export type Board = ReadonlyMap<string, Checkpoint>;

export interface ServiceGroup {
  service: string;
  checkpoints: Checkpoint[];
}

/** In the order in which they are listed. */
export const STATUSES: CheckpointStatus[] = ['IN_PROGRESS', 'FAILED', 'DONE', 'SKIPPED'];

export const STATUS_LABELS: Record<CheckpointStatus, string> = {
  IN_PROGRESS: 'In progress',
  FAILED: 'Failed',
  DONE: 'Done',
  SKIPPED: 'Skipped',
};

const BY_NAME = new Intl.Collator('en', { numeric: true });

/** `service/name`, as the address's `open` has it. */
export function keyOf({ service, name }: CheckpointChange): string {
  return `${service.replace(/[%/]/g, encodeURIComponent)}/${name}`;
}

export function withChanges(board: Board, changes: CheckpointChange[]): Board {
  if (changes.length === 0) return board;
  const next = new Map(board);
  for (const change of changes) {
    if ('deleted' in change) next.delete(keyOf(change));
    else next.set(keyOf(change), change);
  }
  return next;
}

const isOver = ({ status }: Checkpoint): boolean => status === 'DONE' || status === 'SKIPPED';

/** From 0 to 100. Without a progress, what is over is complete and the rest is not known. */
export function progressOf(checkpoint: Checkpoint): number | null {
  return checkpoint.progress ?? (isOver(checkpoint) ? 100 : null);
}

/** An unknown progress counts as none. */
export function averageOf(checkpoints: Checkpoint[]): number {
  const sum = checkpoints.reduce((total, checkpoint) => total + (progressOf(checkpoint) ?? 0), 0);
  return sum && sum / checkpoints.length;
}

/** Running ones are by name, so that they hold still as they change. Then the failed, then the rest, newest first. */
function inListOrder(a: Checkpoint, b: Checkpoint): number {
  const rank = (checkpoint: Checkpoint) => (isOver(checkpoint) ? 2 : STATUSES.indexOf(checkpoint.status));
  if (rank(a) !== rank(b)) return rank(a) - rank(b);
  if (a.status === 'IN_PROGRESS' || a.updatedAt === b.updatedAt) return BY_NAME.compare(a.name, b.name);
  return a.updatedAt < b.updatedAt ? 1 : -1;
}

export function groupsOf(board: Board): ServiceGroup[] {
  const groups = new Map<string, Checkpoint[]>();
  for (const checkpoint of board.values()) {
    const group = groups.get(checkpoint.service);
    if (group) group.push(checkpoint);
    else groups.set(checkpoint.service, [checkpoint]);
  }
  return [...groups]
    .map(([service, checkpoints]) => ({ service, checkpoints: checkpoints.sort(inListOrder) }))
    .sort((a, b) => BY_NAME.compare(a.service, b.service));
}
