// Loaded into a Lanner by `Sandbox.up({ clock: true })`. Each SIGUSR2 moves its clock forward.
import { isMainThread } from 'node:worker_threads';

const JUMP_MS = 15_000;

if (isMainThread) {
  let aheadMs = 0;
  const now = performance.now.bind(performance);
  performance.now = () => now() + aheadMs;

  const due = new Map();
  const { setInterval, clearInterval } = globalThis;
  globalThis.setInterval = (tick, ms, ...args) => {
    const timer = setInterval(tick, ms, ...args);
    if (ms <= JUMP_MS) due.set(timer, () => tick(...args));
    return timer;
  };
  globalThis.clearInterval = (timer) => {
    due.delete(timer);
    clearInterval(timer);
  };

  process.on('SIGUSR2', () => {
    aheadMs += JUMP_MS;
    for (const tick of due.values()) tick();
  });
}
