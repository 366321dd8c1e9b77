import { LOAD_TIMEOUT_MS } from '../limits.ts';
import { urlUnder } from '../settings/otel-variables.ts';
import type { FetchCheckpoint } from './home.ts';

interface Stored {
  data: unknown;
  types?: unknown;
  version: string;
}

/** Asks the HTTP API at `url` for one checkpoint. Throws, with the reason, if that gives no answer. */
export async function fetchCheckpoint(
  { url, token, service }: { url: string; token: string | undefined; service: string },
  name: string,
  get: (
    url: URL,
    options: { headers: Record<string, string>; signal: AbortSignal },
  ) => Promise<Response> = fetch,
): ReturnType<FetchCheckpoint> {
  const address = urlUnder(url, '/api/v1/checkpoints');
  address.search = String(new URLSearchParams({ service, name }));
  const response = await get(address, {
    headers: token ? { authorization: `Bearer ${token}` } : {},
    signal: AbortSignal.timeout(LOAD_TIMEOUT_MS),
  }).catch(() => undefined);
  if (!response?.ok) {
    await response?.body?.cancel();
    throw new Error(`${address.origin} ${response ? `answered ${response.status}` : 'cannot be reached'}`);
  }
  const [stored] = ((await response.json()) as { checkpoints: Stored[] }).checkpoints;
  return stored && { data: stored.data, types: stored.types, version: BigInt(stored.version) };
}
