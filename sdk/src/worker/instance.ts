import { readFileSync } from 'node:fs';
import { errorCode } from '../node/write-now.ts';
import { parseUrl } from '../options.ts';

const STANDARD_ENDPOINT = 'http://localhost:4318';

/** The addresses that a running `lanner up` announces in `file`: of its dashboard and API, and for OTLP/HTTP. */
export function findLocalInstance(file: string): { url: string; otlpHttp: string } | undefined {
  try {
    const { pid, url, otlpHttp }: Record<string, unknown> = JSON.parse(readFileSync(file, 'utf8'));
    if (isRunning(pid)) return { url: parseUrl(file, url), otlpHttp: parseUrl(file, otlpHttp ?? url) };
  } catch {
    // A missing or half-written file means that no instance is ready.
  }
  return undefined;
}

/** The local instance's OTLP/HTTP base URL, or else OTLP's standard one. */
export function findLocalEndpoint(file: string): string {
  return findLocalInstance(file)?.otlpHttp ?? STANDARD_ENDPOINT;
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
