// Jest and Vitest end their workers from outside, with no exit event or too soon after it. Neither has a public
// hook for a library, so each of these is used only where it is found.
import { isMainThread, realProcess } from './real-globals.ts';

type JestHandler = (event: { name: string }) => unknown;

const JEST_HANDLERS = Symbol.for('EVENT_HANDLERS');

const sandbox = globalThis as {
  [JEST_HANDLERS]?: JestHandler[];
  __vitest_worker__?: { onCleanup?(action: () => unknown): void };
};

const registered = new WeakSet<() => unknown>();

/** Has Jest await `action` after this test file, and Vitest before it stops this worker. A repeat does nothing. */
export function afterTests(action: () => unknown): void {
  const { [JEST_HANDLERS]: handlers, __vitest_worker__: vitest } = sandbox;
  if (registered.has(action) || !(Array.isArray(handlers) || vitest)) return;
  registered.add(action);
  if (vitest) vitest.onCleanup?.(action);
  else handlers?.push(({ name }) => name === 'teardown' && action());
}

/** Whether this is a process or thread that a test runner will kill if it is slow to end. */
export function isTestWorker(): boolean {
  const isUnderRunner = process !== realProcess || sandbox.__vitest_worker__ !== undefined;
  return isUnderRunner && (!isMainThread || realProcess.send !== undefined);
}
