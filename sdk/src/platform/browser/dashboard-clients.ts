import type { Settings } from '../../settings/settings.ts';

/** Lanner's API does not answer pages of other origins, so a page knows of no dashboards. */
export async function countDashboardClients(_settings: Settings, _isAwaited: boolean): Promise<number> {
  return 0;
}
