/** For a caller that awaits what does not keep the event loop alive, such as `Atomics.waitAsync`. */
export async function keepingAlive(pending: unknown): Promise<void> {
  const timer = setInterval(() => {}, 60_000);
  try {
    await pending;
  } finally {
    clearInterval(timer);
  }
}
