import type { EventEmitter } from 'node:events';
import { releaseKey, type Shared, SIGNALS, UNHANDLED } from './protocol.ts';

/** By then the worker has seen any signal that the program's last handler was removed for. */
const REARM_MS = 1000;

/**
 * Calls `onFatal` for a signal that would have ended the process. The SDK listens only while the program
 * does not, so the program, and libraries that count listeners, see no difference.
 * Returns a function that stops listening for good.
 */
export function guardSignals(shared: Shared, onFatal: (signal: NodeJS.Signals) => void): () => void {
  const events: EventEmitter = process;
  let isChanging = false;
  let isReleased = false;

  function change(action: () => void): void {
    if (isChanging || isReleased) return;
    isChanging = true;
    action();
    isChanging = false;
  }

  for (const [index, signal] of SIGNALS.entries()) {
    const mark = () => {
      const isUnhandled = process.listeners(signal).includes(onFatal);
      Atomics.store(shared.state, UNHANDLED + index, isUnhandled ? 1 : 0);
    };
    const listenIfAlone = () => {
      if (process.listenerCount(signal) > 0) return;
      process.on(signal, onFatal);
      // A listener does not keep the loop alive, so give a signal raised right now one more poll.
      setImmediate(() => setImmediate(() => {}));
    };
    // This must run before Node's own hook, which opens the handle that removing the last listener closes.
    events.prependListener('newListener', (event) => {
      if (event !== signal) return;
      change(() => {
        process.off(signal, onFatal);
        mark();
      });
    });
    events.on('removeListener', (event) => {
      if (event !== signal) return;
      change(() => {
        listenIfAlone();
        setTimeout(mark, REARM_MS).unref();
      });
    });
    change(listenIfAlone);
    mark();
  }

  const release = () => {
    isReleased = true;
    for (const signal of SIGNALS) process.off(signal, onFatal);
  };
  Object.defineProperty(globalThis, Symbol.for(releaseKey(shared)), { value: release });
  return release;
}
