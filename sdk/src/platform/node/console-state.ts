import { getEnvironmentData, setEnvironmentData } from './real-globals.ts';

const KEY = 'lanner.sdk.console';

/** What all who print in a process must agree on. Threads that start later share it. */
export interface ConsoleState {
  /** The time of the last DTS line. */
  readonly stampMs: Float64Array;
  readonly lastId: Int32Array;
  /** Who has left a line open, and on which descriptor, or zeros. */
  readonly openLine: Int32Array;
}

export function consoleState(): ConsoleState {
  const inherited = getEnvironmentData(KEY) as ConsoleState | undefined;
  if (inherited) return inherited;
  const memory = new SharedArrayBuffer(20);
  const state = {
    stampMs: new Float64Array(memory, 0, 1).fill(Number.NEGATIVE_INFINITY),
    lastId: new Int32Array(memory, 8, 1),
    openLine: new Int32Array(memory, 12, 2),
  };
  setEnvironmentData(KEY, state);
  return state;
}
