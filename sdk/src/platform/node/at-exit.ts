import { onePerThread, realProcess } from './real-globals.ts';
import { afterTests } from './test-runners.ts';

let waiting: Set<() => void> | undefined;

function actions(): Set<() => void> {
  waiting ??= onePerThread('lanner.sdk.exitActions', () => {
    realProcess.prependListener('exit', runExitActions);
    return new Set();
  });
  return waiting;
}

/** Runs `action` once before the last records leave. Gives a function that cancels that. */
export function atExit(action: () => void): () => void {
  if (isExiting()) action();
  else actions().add(action);
  afterTests(runExitActions);
  return () => void actions().delete(action);
}

/** Node's own flag is the only way to learn that exit handlers are running already. */
export function isExiting(): boolean {
  return '_exiting' in realProcess && realProcess._exiting === true;
}

export function runExitActions(): void {
  for (const action of actions()) {
    actions().delete(action);
    action();
  }
}
