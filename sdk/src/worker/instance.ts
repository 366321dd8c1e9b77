import { readFileSync } from 'node:fs';
import { errorCode } from '../node/write-now.ts';
import { parseUrl } from '../options.ts';

const STANDARD_ENDPOINT = 'http://localhost:4318';

/** The OTLP/HTTP base URL that a running `lanner up` announces in `file`, or else OTLP's standard one. */
export function findLocalEndpoint(file: string): string {
  try {
    const { pid, url, otlpHttp }: Record<string, unknown> = JSON.parse(readFileSync(file, 'utf8'));
    if (isRunning(pid)) return parseUrl(file, otlpHttp ?? url);
  } catch {
    // A missing or half-written file means that no instance is ready.
  }
  return STANDARD_ENDPOINT;
}

/** The file outlives an instance that was killed, and by now its port may be someone else's. */
function isRunning(pid: unknown): boolean {
  if (typeof pid !== 'number' || pid <= 0) return false;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
