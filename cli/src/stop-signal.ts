const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** One Ctrl-C can arrive twice: from the terminal, and again from npm, which passes signals on. */
const ECHO_MS = 1000;

/** Aborts when the user or the system asks this process to stop. Asked again, the process exits at once. */
export function stopSignal(): AbortSignal {
  const stopping = new AbortController();
  let askedAt = 0;
  const onSignal = (): void => {
    if (!stopping.signal.aborted) askedAt = performance.now();
    else if (performance.now() - askedAt > ECHO_MS) process.exit(1);
    stopping.abort();
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  return stopping.signal;
}
