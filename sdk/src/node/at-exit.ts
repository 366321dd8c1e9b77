const waiting = new Set<() => void>();
let isListening = false;

/** Runs `action` once before the last records leave. Gives a function that cancels that. */
export function atExit(action: () => void): () => void {
  if (isExiting()) action();
  else waiting.add(action);
  if (!isListening) process.prependListener('exit', runExitActions);
  isListening = true;
  return () => void waiting.delete(action);
}

/** Node's own flag is the only way to learn that exit handlers are running already. */
export function isExiting(): boolean {
  return '_exiting' in process && process._exiting === true;
}

export function runExitActions(): void {
  for (const action of waiting) {
    waiting.delete(action);
    action();
  }
}
