import type { Logger } from '@lanner/sdk';
import type { Board } from '../board/board.ts';
import type { Pin } from '../pins/pins.ts';
import type { ServoRange } from '../pins/values.ts';

/** What a task works with. */
export interface Bench {
  board: Board;
  log: Logger;
  /** The user's choice, in place of the task's own pin. */
  pin: Pin | undefined;
  servo: ServoRange;
  /** Aborts at Ctrl-C. */
  stopping: AbortSignal;
}

/** For work whose frames would bury everything else. */
export async function untraced<T>(board: Board, work: () => Promise<T>): Promise<T> {
  const { trace } = board;
  board.trace = undefined;
  try {
    return await work();
  } finally {
    board.trace = trace;
  }
}
