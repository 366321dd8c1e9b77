import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { FATAL_SIGNAL, releaseKey, type Shared, SIGNALS, UNHANDLED } from '../node/protocol.ts';

/** How long the main thread gets to end the process by itself, and then to answer the inspector. */
const GRACE_MS = 100;
const INTERRUPT_MS = 500;

interface SignalHandle {
  onsignal: () => void;
  start(signalNumber: number): number;
  stop(): number;
}

interface Bindings {
  binding(name: 'signal_wrap'): { Signal: new () => SignalHandle };
}

/**
 * A signal listener runs only when the event loop turns, so the SDK's listener would make a program in a long
 * synchronous loop immune to Ctrl-C. The worker therefore watches too, and ends the process if the main
 * thread does not. Returns a function that stops watching, without which no signal can end the process.
 */
export function watchSignals(shared: Shared, finish: () => Promise<unknown>): () => void {
  const handles: SignalHandle[] = [];
  const stop = () => {
    for (const handle of handles) handle.stop();
  };
  try {
    // Workers have no public way to hear a signal. The flag silences this thread only.
    process.noDeprecation = true;
    const { Signal } = (process as unknown as Bindings).binding('signal_wrap');
    for (const [index, signal] of SIGNALS.entries()) {
      const handle = new Signal();
      handle.onsignal = async () => {
        if (Atomics.load(shared.state, UNHANDLED + index) === 0) return;
        Atomics.store(shared.state, FATAL_SIGNAL, index + 1);
        stop();
        await finish();
        await sleep(GRACE_MS);
        const isReleased = await releaseMainThread(shared).catch(() => false);
        process.kill(process.pid, isReleased ? signal : 'SIGKILL');
      };
      handle.start(constants.signals[signal]);
      handles.push(handle);
    }
  } catch {
    // Signals then take effect when the main thread is free, as in any program with a listener.
  }
  return stop;
}

/** Removes the main thread's listeners. The inspector interrupts running JavaScript, and opens no port. */
async function releaseMainThread(shared: Shared): Promise<boolean> {
  const { Session } = await import('node:inspector/promises');
  const session = new Session();
  session.connectToMainThread();
  const expression = `globalThis[Symbol.for(${JSON.stringify(releaseKey(shared))})]()`;
  const evaluated = session.post('Runtime.evaluate', { expression }).then(
    ({ exceptionDetails }) => exceptionDetails === undefined,
    () => false,
  );
  const isReleased = await Promise.race([evaluated, sleep(INTERRUPT_MS, false)]);
  session.disconnect();
  return isReleased;
}
