import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Progress goes to stderr, so that it never mixes into the output of `npm pack --json`. */
export function report(message) {
  process.stderr.write(`${message}\n`);
}

/** Runs a Node program quietly. If it fails, its output is shown and this process ends. */
export function runNode(what, args, { cwd = ROOT, env } = {}) {
  const { status, stdout, stderr, error } = spawnSync(process.execPath, args, {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: 64 * 1024 * 1024,
  });
  if (status === 0) return;
  report(
    `${stdout ?? ''}${stderr ?? ''}\nerror: ${what} failed${error ? `: ${error.message}` : '. Its output is above.'}`,
  );
  process.exit(1);
}
