import { readFileSync } from 'node:fs';
import { parseUrl } from '../../settings/setting-checks.ts';
import { errorCode } from './error-code.ts';

const STANDARD_OTLP_PORT = 4318;

/** What a running `lanner up` announces. */
export interface LocalInstance {
  /** Of its dashboard and API. */
  readonly url: string;
  readonly otlpHttp: string;
  readonly otlpGrpc: string | undefined;
  /** For ingest, if it has made one. */
  readonly token: string | undefined;
}

export function findLocalInstance(file: string): LocalInstance | undefined {
  try {
    const { pid, url, otlpHttp, otlpGrpc, tokens }: Record<string, unknown> = JSON.parse(
      readFileSync(file, 'utf8'),
    );
    if (!isRunning(pid)) return undefined;
    const { ingest }: Record<string, unknown> = Object(tokens);
    return {
      url: parseUrl(file, url),
      otlpHttp: parseUrl(file, otlpHttp ?? url),
      otlpGrpc: otlpGrpc ? parseUrl(file, otlpGrpc) : undefined,
      token: typeof ingest === 'string' ? ingest : undefined,
    };
  } catch {
    // A missing or half-written file means that no instance is ready.
    return undefined;
  }
}

/** Whether `address` leads to one of the instance's ports, by whichever name for this machine. */
export function isAddressOf({ url, otlpHttp, otlpGrpc = url }: LocalInstance, address: string): boolean {
  return URL.canParse(address) && [url, otlpHttp, otlpGrpc].map(placeOf).includes(placeOf(address));
}

export function placeOf(address: string): string {
  return new URL(address).host.replace(/^(?:127\.0\.0\.1|\[::1\])(?=:|$)/, 'localhost');
}

/** Where a local instance that has not announced itself takes OTLP/HTTP, or will once it has started. */
export function expectedOtlpPort(): number {
  const port = Number(process.env.LANNER_OTLP_HTTP_PORT);
  return Number.isInteger(port) && port > 0 && port < 65_536 ? port : STANDARD_OTLP_PORT;
}

/** The local instance's OTLP/HTTP base URL. */
export function findLocalEndpoint(file: string): string {
  return findLocalInstance(file)?.otlpHttp ?? `http://localhost:${expectedOtlpPort()}`;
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
