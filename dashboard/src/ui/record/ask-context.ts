import type { ContextResponse } from '@lanner/protocol/api-types';
import { ask, type Parameters, Refusal } from '../../api/client.ts';
import { pause } from '../../api/waiting.ts';
import { STORING_ATTEMPTS, STORING_PAUSE_MS } from '../../limits.ts';

/** As `ask`, but it gives a record that has only just come through the tail the time to be stored. */
export async function askContext(
  parameters: Parameters,
  signal: AbortSignal,
  onRetry?: (reason: string) => void,
): Promise<ContextResponse> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await ask('context', parameters, signal, onRetry);
    } catch (error) {
      if (!(error instanceof Refusal) || attempt === STORING_ATTEMPTS) throw error;
      await pause(STORING_PAUSE_MS, signal);
    }
  }
}
