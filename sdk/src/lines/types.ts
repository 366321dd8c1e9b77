/** A part of the header. */
export type HeaderPart = 'description' | 'date' | 'process' | 'system';

/** The argument of `header`. */
export interface HeaderOptions {
  /** A first line of the program's own. */
  description?: string | undefined;
  /** The date and time. Default: false. */
  date?: boolean | undefined;
  /** The log file, the working folder, and the versions of Node and the SDK. Default: true. */
  process?: boolean | undefined;
  /** The operating system, cores, memory and host name. Default: false. */
  system?: boolean | undefined;
  /** The parts that also show on the console. Default: true, for all. */
  display?: boolean | readonly HeaderPart[] | undefined;
}

/** The result of `timer`. */
export interface Timer {
  /** Logs the time since the start, once, and gives it in milliseconds. */
  stop(): number;
}

/** The result of `steps`. */
export interface StepCounter {
  /** The total so far. */
  readonly count: number;
  /** Adds to the total: 1 by default. */
  inc(amount?: number): void;
  /** Sets the total. */
  set(count: number): void;
}

/** The second argument of `progress`. */
export interface ProgressOptions {
  /** Stands before the bar, and names its checkpoint. Default: none, and `progress`. */
  description?: string | undefined;
  /** The value that counts as 0%. Default: 0. */
  start?: number | undefined;
  /** The first value. Default: `start`. */
  value?: number | undefined;
  /** Updates only after the value has moved this far. Default: 0. */
  every?: number | undefined;
  /** `[====>    ]` or `[#####    ]`. Default: `'='`. */
  style?: '=' | '#' | undefined;
  /** How many states the bar has, which is one more than its characters. Default: 10. */
  width?: number | undefined;
}

/** The result of `progress`. */
export interface Progress {
  /** The current value. */
  readonly value: number;
  /** Moves the bar, either way. Reaching the total is `done()`. */
  set(value: number): void;
  /** Adds to the value: 1 by default. */
  inc(amount?: number): void;
  /** Ends the bar as `DONE` where it is, and logs its last line. */
  done(note?: string): void;
  /** Ends the bar as `FAILED` where it is, and logs its last line as an error. */
  fail(note?: string): void;
  /** Ends the bar as `DONE` and takes it off the terminal, with no last line. */
  clear(): void;
  /** The bar as a line of text. */
  toString(): string;
}

/** The third argument of `observe`. */
export interface ObserveOptions<Value> {
  /** Called with the old value, before a change. */
  before?: ((value: Value) => void) | undefined;
  /** Called with the new value, after a change. */
  after?: ((value: Value) => void) | undefined;
  /** How many of the latest numbers `history` keeps. Default: 1,000. */
  historySize?: number | undefined;
}

/** The result of `observe`. */
export interface Observed<Value> {
  /** The current value. Assigning it is `set`. */
  value: Value;
  /** The latest values that were numbers, oldest first. */
  readonly history: number[];
  /** Changes the value. The same value again does nothing. */
  set(value: Value): void;
}

/** The result of `observeSet`. */
export interface ObservedSet<Values> {
  /** Each value by its name. */
  readonly variables: { readonly [Name in keyof Values]: Observed<Values[Name]> };
  /** Changes several values, and then prints. */
  set(values: Partial<Values>): void;
  /** Logs all values as one record, which on a terminal replaces the one before. */
  print(): void;
}
