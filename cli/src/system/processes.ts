import type { ChildProcess } from 'node:child_process';

/** False when there is no such process. */
export function signalProcess(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    // It is there, and somebody else's.
    if (code === 'EPERM' && signal === 0) return true;
    if (code === 'ESRCH') return false;
    throw error;
  }
}

export function endOf(child: ChildProcess): Promise<string> {
  return new Promise((resolve) =>
    child.once('exit', (status, signal) => resolve(signal ?? `status ${status}`)),
  );
}
