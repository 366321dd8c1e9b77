import { AsyncLocalStorage } from 'node:async_hooks';
import type { FlowStorage } from '../../record/log-record.ts';

/** Storage whose value follows `await`, timers and callbacks. It costs nothing until it is first set. */
export function newFlowStorage<Store>(): FlowStorage<Store> {
  return new AsyncLocalStorage<Store>();
}
