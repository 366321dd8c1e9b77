// Taken now, so that a test that fakes the timers later does not run the SDK's.
export const { setTimeout, clearTimeout, setInterval, clearInterval } = globalThis;

/** Runs `action` after a delay. Gives a function that cancels that. */
export function after(delayMs: number, action: () => void): () => void {
  const timer = setTimeout(action, delayMs);
  return () => clearTimeout(timer);
}
