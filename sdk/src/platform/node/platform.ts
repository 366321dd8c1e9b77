import { arch, availableParallelism, hostname, release, totalmem, type } from 'node:os';
import { visible } from '../../console/visible.ts';
import { READER_PATIENCE_MS } from '../../limits.ts';
import { writeNow } from './write-now.ts';

/** Lines about this process, for a header. */
export function describeProcess(): string[] {
  return [`CWD: ${currentFolder()}`, `Node path: ${process.execPath}`, `Node version: ${process.version}`];
}

/** Lines about this machine, for a header. */
export function describeSystem(): string[] {
  const memory = `${(totalmem() / 2 ** 30).toFixed(1)} GiB`;
  return [
    `System: ${type()} ${release()} ${arch()}, ${availableParallelism()} cores, ${memory}`,
    `Host: ${hostname()}`,
  ];
}

/** Tells the user something, past a captured console. */
export function say(message: string): void {
  writeNow(2, `lanner: ${visible(message)}\n`, READER_PATIENCE_MS);
}

function currentFolder(): string {
  try {
    return process.cwd();
  } catch {
    return '(deleted)';
  }
}
