import type { EventEmitter } from 'node:events';
import { releaseKey, type Shared, SIGNALS, UNHANDLED } from './protocol.ts';
import { realGlobal, realProcess } from './real-globals.ts';
import { after } from './timers.ts';

/** By then the worker has seen any signal that the program's last handler was removed for. */
const REARM_MS = 1000;

/**
 * Calls `onFatal` for a signal that would have ended the process. The SDK listens only while the program
 * does not, so the program, and libraries that count listeners, see no difference.
 * Returns a function that stops listening for good.
 */
export function guardSignals(shared: Shared, onFatal: (signal: NodeJS.Signals) => void): () => void {
  const events: EventEmitter = realProcess;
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
      const isUnhandled = realProcess.listeners(signal).includes(onFatal);
      Atomics.store(shared.state, UNHANDLED + index, isUnhandled ? 1 : 0);
    };
    const listenIfAlone = () => {
      if (realProcess.listenerCount(signal) > 0) return;
      realProcess.on(signal, onFatal);
      // A listener does not keep the loop alive, so give a signal raised right now one more poll.
      after(0, () => {}, { keepsAlive: true });
    };
    // This must run before Node's own hook, which opens the handle that removing the last listener closes.
    events.prependListener('newListener', (event) => {
      if (event !== signal) return;
      change(() => {
        realProcess.off(signal, onFatal);
        mark();
      });
    });
    events.on('removeListener', (event) => {
      if (event !== signal) return;
      change(() => {
        listenIfAlone();
        after(REARM_MS, mark);
      });
    });
    change(listenIfAlone);
    mark();
  }

  const release = () => {
    isReleased = true;
    for (const signal of SIGNALS) realProcess.off(signal, onFatal);
  };
  Object.defineProperty(realGlobal, Symbol.for(releaseKey(shared)), { value: release });
  return release;
}
