import type { CheckpointPlaces } from '../../checkpoints/checkpoints.ts';
import { fetchCheckpoint } from '../../checkpoints/fetch.ts';
import { memoryHome } from '../../checkpoints/home.ts';
import { givenResource, isDisabled, variable } from '../../settings/otel-variables.ts';
import { parseUrl } from '../../settings/setting-checks.ts';
import type { Settings } from '../../settings/settings.ts';
import { CheckpointStorage } from './checkpoint-storage.ts';
import { environment, host } from './host.ts';
import { say } from './platform.ts';

/** Where a new logger keeps its checkpoints without files, and whom it asks for those that it lacks. */
export function openCheckpointPlaces(settings: Settings): CheckpointPlaces {
  const env = environment();
  const service = givenResource(settings.name, env)['service.name'];
  const isNormal = settings.mode === 'normal';
  const given = settings.url ?? variable(env, 'LANNER_URL');
  const url = given && parseUrl('LANNER_URL', given);
  const token = settings.token ?? variable(env, 'LANNER_TOKEN');
  const { checkpointPath } = settings;
  const stored = isNormal || checkpointPath ? CheckpointStorage.open(checkpointPath, service) : undefined;
  return {
    home: stored ?? memoryHome(),
    warn: say,
    async fetch(name) {
      if (!isNormal || isDisabled(env)) return undefined;
      if (url) return fetchCheckpoint({ url, token, service }, name);
      // The endpoint may be the API's address too, but the API answers no page of another origin.
      const guess = settings.endpoint ?? variable(env, 'LANNER_ENDPOINT');
      if (!guess || (host.location && new URL(guess).origin !== host.location.origin)) return undefined;
      return fetchCheckpoint({ url: guess, token, service }, name).catch(() => undefined);
    },
  };
}
