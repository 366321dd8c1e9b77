import { runInThisContext } from 'node:vm';

/**
 * The thread's own global object. Jest and Vitest may load the SDK in a sandbox that lasts for one test file, and
 * Jest's has a copy of `process` that hears of no exit and no signal.
 */
export const realGlobal: typeof globalThis = runInThisContext('globalThis');
export const realProcess = realGlobal.process;

// What is made from these outlasts a test file, so it must not get that file's mocks of them.
export const { writeSync } = realProcess.getBuiltinModule('node:fs');
export const {
  BroadcastChannel,
  getEnvironmentData,
  isMainThread,
  MessageChannel,
  setEnvironmentData,
  threadId,
  Worker,
} = realProcess.getBuiltinModule('node:worker_threads');

/** Gives the same value to the ESM build, the CommonJS build and every sandbox of this thread. */
export function onePerThread<Value>(name: string, create: () => Value): Value {
  const key = Symbol.for(name);
  if (!(key in realGlobal)) Object.defineProperty(realGlobal, key, { value: create() });
  return Reflect.get(realGlobal, key);
}
