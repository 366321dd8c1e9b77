import { resolve } from 'node:path';
import { proxiedFetch } from '@lanner/protocol/client';
import type { CheckpointPlaces } from '../../checkpoints/checkpoints.ts';
import { fetchCheckpoint } from '../../checkpoints/fetch.ts';
import { memoryHome } from '../../checkpoints/home.ts';
import { isDisabled } from '../../settings/otel-variables.ts';
import type { Settings } from '../../settings/settings.ts';
import { fileHome, serviceFolder } from './checkpoint-files.ts';
import { instanceFileOf, readResource } from './environment.ts';
import { findLocalInstance, isAddressOf, type LocalInstance } from './local-instance.ts';
import { say } from './platform.ts';

const DEFAULT_PATH = '.lanner/checkpoints';
const STANDARD_URL = 'http://localhost:5678';

/** Absolute, because the program may change its folder later, and the worker has none of its own. */
export function checkpointFolder({ checkpointPath }: Settings, service: string): string {
  return serviceFolder(resolve(checkpointPath ?? DEFAULT_PATH), service);
}

/** Where a new logger keeps its checkpoints on Node, and whom it asks for those that it lacks. */
export function openCheckpointPlaces(settings: Settings): CheckpointPlaces {
  const { env } = process;
  const service = String(readResource(settings.name, env)['service.name']);
  const isNormal = settings.mode === 'normal';
  const { url, token } = settings;
  return {
    home: isNormal || settings.checkpointPath ? fileHome(checkpointFolder(settings, service)) : memoryHome(),
    warn: say,
    async fetch(name) {
      if (!isNormal || isDisabled(env)) return undefined;
      if (url) return fetchCheckpoint({ url, token, service }, name, proxiedFetch);
      // A guessed address may be no Lanner at all, and a first run has nothing to load, so failing is no news.
      const local = findLocalInstance(instanceFileOf(env));
      const guess = guessUrl(settings, local);
      if (guess === undefined) return undefined;
      const usable = token || (guess === local?.url ? local?.token : undefined);
      return fetchCheckpoint({ url: guess, token: usable, service }, name, proxiedFetch).catch(
        () => undefined,
      );
    },
  };
}

/** Lanner's main port takes OTLP too, so an endpoint may well be the API's address. */
function guessUrl(settings: Settings, instance: LocalInstance | undefined): string | undefined {
  const { env } = process;
  const endpoint = settings.endpoint ?? env.OTEL_EXPORTER_OTLP_ENDPOINT;
  if (endpoint) return instance && isAddressOf(instance, endpoint) ? instance.url : endpoint;
  return instance?.url ?? (env.OTEL_EXPORTER_OTLP_LOGS_ENDPOINT ? undefined : STANDARD_URL);
}
