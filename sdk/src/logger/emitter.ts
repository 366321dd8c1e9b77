type EventName = string | symbol;
type Listener<Args extends unknown[]> = (...args: Args) => void;

interface Subscription {
  readonly event: EventName;
  readonly listener: Listener<never>;
  readonly isOnce: boolean;
}

/** The methods of Node's `EventEmitter`, which a pino logger has and a browser lacks. It costs nothing unused. */
export class Emitter<Args extends unknown[]> {
  #subscriptions: readonly Subscription[] | undefined;
  #maxListeners = Number.POSITIVE_INFINITY;

  /** Calls `listener` at each `event`. */
  on(event: EventName, listener: Listener<Args>): this {
    return this.#keep([...this.#all(), { event, listener, isOnce: false }]);
  }

  /** The same as `on`. */
  addListener(event: EventName, listener: Listener<Args>): this {
    return this.on(event, listener);
  }

  /** Calls `listener` at the next `event`. */
  once(event: EventName, listener: Listener<Args>): this {
    return this.#keep([...this.#all(), { event, listener, isOnce: true }]);
  }

  /** Like `on`, before the other listeners. */
  prependListener(event: EventName, listener: Listener<Args>): this {
    return this.#keep([{ event, listener, isOnce: false }, ...this.#all()]);
  }

  /** Like `once`, before the other listeners. */
  prependOnceListener(event: EventName, listener: Listener<Args>): this {
    return this.#keep([{ event, listener, isOnce: true }, ...this.#all()]);
  }

  /** Undoes the last `on` or `once` of this listener. */
  off(event: EventName, listener: Listener<Args>): this {
    return this.#remove(this.#of(event).findLast((one) => one.listener === listener));
  }

  /** The same as `off`. */
  removeListener(event: EventName, listener: Listener<Args>): this {
    return this.off(event, listener);
  }

  /** Removes the listeners of one event, or of all. */
  removeAllListeners(event?: EventName): this {
    return this.#keep(this.#all().filter((one) => event !== undefined && one.event !== event));
  }

  /** Calls the listeners of `event`, and says whether there were any. */
  emit(event: EventName, ...args: unknown[]): boolean {
    const due = this.#of(event);
    for (const one of due) {
      if (one.isOnce) this.#remove(one);
      Reflect.apply(one.listener, this, args);
    }
    return due.length > 0;
  }

  /** The listeners of `event`, in the order in which they are called. */
  listeners(event: EventName): Listener<unknown[]>[] {
    return this.#of(event).map(({ listener }) => listener as Listener<unknown[]>);
  }

  /** The same as `listeners`. */
  rawListeners(event: EventName): Listener<unknown[]>[] {
    return this.listeners(event);
  }

  /** How many listeners `event` has, or how often it has this one. */
  listenerCount(event: EventName, listener?: unknown): number {
    return this.#of(event).filter((one) => listener === undefined || one.listener === listener).length;
  }

  /** The events that have listeners. */
  eventNames(): EventName[] {
    return [...new Set(this.#all().map(({ event }) => event))];
  }

  /** Sets what `getMaxListeners` gives. No number of listeners causes a warning. */
  setMaxListeners(count: number): this {
    this.#maxListeners = count;
    return this;
  }

  /** The number last given to `setMaxListeners`. */
  getMaxListeners(): number {
    return this.#maxListeners;
  }

  #all(): readonly Subscription[] {
    return this.#subscriptions ?? [];
  }

  #of(event: EventName): Subscription[] {
    return this.#all().filter((one) => one.event === event);
  }

  #remove(gone: Subscription | undefined): this {
    return this.#keep(this.#all().filter((one) => one !== gone));
  }

  #keep(subscriptions: readonly Subscription[]): this {
    this.#subscriptions = subscriptions;
    return this;
  }
}
