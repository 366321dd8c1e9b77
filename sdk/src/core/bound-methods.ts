// Lets methods work detached. The class keeps ordinary methods, which is what `super`, subclasses and spies need.

type Method = (...args: unknown[]) => unknown;
type Methods = Record<string, Method>;

/** The name of a bound method in a stack. */
export const BOUND_NAME = 'boundLoggerMethod';

/** The methods that `prototype` has or inherits, short of Object's. */
export function methodNames(prototype: object): string[] {
  if (Object.getPrototypeOf(prototype) === null) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([name, { value }]) => typeof value === 'function' && name !== 'constructor')
    .map(([name]) => name);
  return [...own, ...methodNames(Object.getPrototypeOf(prototype))];
}

/** Gives `target` a bound method of its own. It looks in `prototype` at each call, and so sees a later spy. */
export function bindMethod(target: object, prototype: object, name: string): Method {
  const method = bound(target, prototype as Methods, name).boundLoggerMethod;
  defineMethod(target, name, method);
  return method;
}

/**
 * The key names the function in a way that survives a minifier. The levels that are often off have code of their
 * own, which V8 can inline; the shared code adds over 20 ns to a call.
 */
function bound(target: object, methods: Methods, name: string): Record<typeof BOUND_NAME, Method> {
  if (name === 'trace') return { boundLoggerMethod: (...args) => methods.trace.apply(target, args) };
  if (name === 'debug') return { boundLoggerMethod: (...args) => methods.debug.apply(target, args) };
  if (name === 'info') return { boundLoggerMethod: (...args) => methods.info.apply(target, args) };
  return { boundLoggerMethod: (...args) => methods[name].apply(target, args) };
}

export function defineMethod(target: object, name: string, value: Method): void {
  Reflect.defineProperty(target, name, { value, writable: true, configurable: true });
}

/**
 * Stands between `prototype` and short-lived instances, and binds each method when it is first read. Getters could
 * do that too, but sinon and node:test cannot spy on those. `missing` answers for symbols that nobody has.
 */
export function bindingOnDemand(prototype: object, missing: (key: symbol) => unknown): object {
  const names = new Set(methodNames(prototype));
  return new Proxy(Object.create(prototype), {
    get(target, key, receiver: object) {
      if (typeof key === 'symbol') return Reflect.get(target, key, receiver) ?? missing(key);
      const isInstance = !Object.hasOwn(receiver, 'constructor');
      return names.has(key) && isInstance
        ? bindMethod(receiver, prototype, key)
        : Reflect.get(target, key, receiver);
    },
  });
}
