import { isDisabled, logsUrl } from '../../settings/otel-variables.ts';
import type { Settings } from '../../settings/settings.ts';
import { instanceFileOf, readTarget } from './environment.ts';
import { findLocalEndpoint, findLocalInstance, isAddressOf, placeOf } from './local-instance.ts';

/** Every copy of @opentelemetry/api-logs keeps a function here that gives the global provider for its version. */
const LOGS_API = Symbol.for('io.opentelemetry.js.api.logs');
const LOGS_API_VERSION = 1;

type Fields = Record<string, unknown>;

export function globalProvider(): unknown {
  const getter: unknown = Reflect.get(globalThis, LOGS_API);
  return typeof getter === 'function' ? getter(LOGS_API_VERSION) : undefined;
}

/**
 * True if all that `provider` exports goes where a logger with these settings sends. A provider does not publish
 * its addresses, so they are read from its fields. Whatever cannot be told counts as another collector.
 */
export function isSameCollector(provider: unknown, settings: Settings): boolean {
  if (settings.mode !== 'normal' || provider === undefined) return false;
  if (settings.provider) return settings.provider === provider;
  try {
    const processors = fieldAt(provider, '_sharedState', 'registeredLogRecordProcessors');
    if (isDisabled(process.env) || !Array.isArray(processors)) return false;
    const own = addressOf(settings);
    return processors.every((processor) => isSame(own, processorAddress(processor, settings)));
  } catch {
    return false;
  }
}

function addressOf(settings: Settings): string {
  const { address } = readTarget(settings, process.env);
  return 'url' in address ? address.url : logsUrl(findLocalEndpoint(address.instanceFile));
}

function processorAddress(processor: unknown, settings: Settings): string | undefined {
  const lanner = fieldAt(processor, 'lannerAddress') as Pick<Settings, 'endpoint'> | undefined;
  if (lanner) return addressOf({ ...settings, ...lanner });
  // Over HTTP, a transport that retries holds the one that sends.
  const transport = fieldAt(processor, '_exporter', '_delegate', '_transport');
  const { url, address }: Fields = Object(
    fieldAt(fieldAt(transport, '_transport') ?? transport, '_parameters'),
  );
  if (typeof url === 'string') return url;
  return typeof address === 'string' ? `http://${address}` : undefined;
}

function isSame(own: string, other: string | undefined): boolean {
  if (other === undefined) return false;
  const instance = findLocalInstance(instanceFileOf(process.env));
  if (instance && isAddressOf(instance, own)) return isAddressOf(instance, other);
  // gRPC has no path. Over HTTP, one gateway may serve several backends.
  const paths = new Set([own, other].map((url) => new URL(url).pathname).filter((path) => path !== '/'));
  const [ownPlace, otherPlace] = [own, other].map((url) => placeOf(url).replace(/:4317$/, ':4318'));
  return paths.size <= 1 && ownPlace === otherPlace;
}

function fieldAt(value: unknown, ...keys: string[]): unknown {
  return keys.reduce((owner, key) => (Object(owner) as Fields)[key], value);
}
