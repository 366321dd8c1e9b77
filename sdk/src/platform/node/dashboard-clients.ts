import { openRequest } from '@lanner/protocol/client';
import { STATUS_TIMEOUT_MS } from '../../limits.ts';
import { isDisabled, urlUnder } from '../../settings/otel-variables.ts';
import type { Settings } from '../../settings/settings.ts';
import { instanceFileOf } from './environment.ts';
import { findLocalInstance, isAddressOf } from './local-instance.ts';

/**
 * Asks Lanner how many live tails it serves, and gives 0 if there is no answer. Unless `isAwaited`, the request
 * does not keep the program alive, and goes only to an address that is known to be Lanner's.
 */
export function countDashboardClients(settings: Settings, isAwaited: boolean): Promise<number> {
  const base = apiUrl(settings, isAwaited);
  if (base === undefined) return Promise.resolve(0);
  const url = urlUnder(base, '/api/v1/status');
  const headers = settings.token ? { authorization: `Bearer ${settings.token}` } : {};
  return new Promise<number>((resolve, reject) => {
    const options = { headers, agent: false, signal: AbortSignal.timeout(STATUS_TIMEOUT_MS) };
    const request = openRequest(url, options).end();
    request.on('response', (response) => resolve(response.toArray().then(tailsIn)));
    request.on('error', reject);
    if (!isAwaited) request.on('socket', (socket) => socket.unref());
  }).catch(() => 0);
}

function tailsIn(chunks: Buffer[]): number {
  const status: { active?: { tails?: unknown } } = JSON.parse(Buffer.concat(chunks).toString());
  return typeof status.active?.tails === 'number' ? status.active.tails : 0;
}

function apiUrl({ mode, url, endpoint }: Settings, mayGuess: boolean): string | undefined {
  const { env } = process;
  if (mode !== 'normal' || isDisabled(env)) return undefined;
  if (url !== undefined) return url;
  const instance = findLocalInstance(instanceFileOf(env));
  const target = endpoint || env.OTEL_EXPORTER_OTLP_LOGS_ENDPOINT || env.OTEL_EXPORTER_OTLP_ENDPOINT;
  if (!target || (instance && isAddressOf(instance, target))) return instance?.url;
  // Lanner's main port takes OTLP too, so an endpoint may well be the API's address.
  return mayGuess ? endpoint : undefined;
}
