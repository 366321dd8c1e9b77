import type { Value, ValueMap } from './snapshot.ts';

export type Attributes = Readonly<Record<string, unknown>>;

/** The one way a record leaves a logger. It has taken its snapshot of `attributes` when it returns. */
export type Emit = (severity: number, body: string, attributes: Attributes | undefined) => void;

export interface LogRecord {
  timeUnixNano: bigint;
  severity: number;
  body: Value;
  attributes: ValueMap;
  traceId?: string;
  spanId?: string;
}

/** What carries attributes along with the running code: `AsyncLocalStorage`, or a browser's stand-in. */
export interface FlowStorage<Store> {
  getStore(): Store | undefined;
  enterWith(store: Store): void;
  run<Result>(store: Store, action: () => Result): Result;
}
