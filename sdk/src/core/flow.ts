import { newFlowStorage } from '../platform/node/flow-storage.ts';
import type { Attributes } from '../record/log-record.ts';

/** One for all loggers: each storage slows every promise a little, and is never collected. */
const storage = newFlowStorage<ReadonlyMap<Flow, Attributes>>();

/** The attributes that a logger and its children add within the current async flow. */
export class Flow {
  get attributes(): Attributes | undefined {
    return storage.getStore()?.get(this);
  }

  /** Adds attributes for the rest of the current flow. */
  enter(added: Attributes): void {
    storage.enterWith(this.#with(added));
  }

  /** Adds attributes for `action` and all that it starts. */
  run<Result>(added: Attributes, action: () => Result): Result {
    return storage.run(this.#with(added), action);
  }

  #with(added: Attributes): ReadonlyMap<Flow, Attributes> {
    const entries = Object.entries({ ...this.attributes, ...added });
    const attributes = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
    return new Map(storage.getStore()).set(this, attributes);
  }
}
