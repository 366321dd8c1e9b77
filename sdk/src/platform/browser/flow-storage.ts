import type { FlowStorage } from '../../record/log-record.ts';

/** A page cannot follow `await`, so a value lasts for the synchronous part of `run`: never into another flow. */
export function newFlowStorage<Store>(): FlowStorage<Store> {
  let current: Store | undefined;
  return {
    getStore: () => current,
    enterWith(store) {
      current = store;
    },
    run(store, action) {
      const outer = current;
      current = store;
      try {
        return action();
      } finally {
        current = outer;
      }
    },
  };
}
