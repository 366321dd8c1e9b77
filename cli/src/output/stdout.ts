/** Standard output, which may be a terminal or a pipe. */

import { once } from 'node:events';
import { visible } from '@lanner/sdk/console';

/** Whoever read the output has gone, as `head` does. That is no failure. */
export class OutputClosedError extends Error {
  override readonly name = 'OutputClosedError';
}

export const hasColour = (): boolean => Boolean(process.stdout.isTTY && process.stdout.hasColors());

/** At the reader's pace. */
export async function write(data: string | Uint8Array): Promise<void> {
  const { stdout } = process;
  try {
    if (stdout.errored) throw stdout.errored;
    if (!stdout.write(data)) await once(stdout, 'drain');
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'EPIPE' ? new OutputClosedError() : error;
  }
}

/** Lines that may hold users' text. */
export function print(lines: string[]): Promise<void> {
  return write(lines.map((line) => `${visible(line)}\n`).join(''));
}
