import { system } from './current.ts';

/** One Ctrl-C can arrive twice: from the terminal, and again from npm, which passes signals on. */
const ECHO_MS = 1000;

/**
 * Aborts when the user or the system asks this process to stop, or `lanner down` does for this data folder. Asked
 * again, the process exits at once.
 */
export function stopSignal(dataFolder?: string): AbortSignal {
  const stopping = new AbortController();
  let askedAt = 0;
  const onAsked = (): void => {
    if (!stopping.signal.aborted) askedAt = performance.now();
    else if (performance.now() - askedAt > ECHO_MS) process.exit(1);
    stopping.abort();
  };
  for (const signal of system.stopSignals) process.on(signal, onAsked);
  if (dataFolder) system.onAskedToStop(dataFolder, onAsked);
  return stopping.signal;
}
