import { MessageChannel } from './real-globals.ts';

/** Keeps the event loop alive until the returned function is called. A port does that, since a timer may be fake. */
export function holdOpen(): () => void {
  const { port1 } = new MessageChannel();
  port1.ref();
  return () => port1.close();
}

/** For a caller that awaits what does not keep the event loop alive, such as `Atomics.waitAsync`. */
export async function keepingAlive(pending: unknown): Promise<void> {
  const release = holdOpen();
  try {
    await pending;
  } finally {
    release();
  }
}
