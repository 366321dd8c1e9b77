/** The standard variables that point any OpenTelemetry SDK at Lanner. https://opentelemetry.io/docs/specs/otel/protocol/exporter/ */

import type { StatusResponse } from '@lanner/protocol/api-types';
import { SIGNAL_NAMES, type Signal } from '@lanner/protocol/otlp';
import type { Api } from './api.ts';

/** They name another destination, or hold its credentials, and those for one signal would win over the general ones. */
const DESTINATION = /^OTEL_EXPORTER_OTLP_(?:(?:TRACES|METRICS|LOGS)_)?(?:ENDPOINT|PROTOCOL|HEADERS)$/i;

/** `env` with Lanner as the destination. All else that the user has set stays, the choice of exporters included. */
export async function withOtelVariables(
  env: NodeJS.ProcessEnv,
  api: Api,
  service: { chosen: string | undefined; usual: string },
): Promise<NodeJS.ProcessEnv> {
  // A token that may only send cannot ask.
  const status = await api.get<StatusResponse>('status').catch(() => undefined);
  const isTaken = (signal: Signal): boolean =>
    !status ||
    Boolean(status.signals?.[signal] ?? status.targets?.some((target) => target.signal === signal));
  const exporters = SIGNAL_NAMES.map((signal) => [
    `OTEL_${signal.toUpperCase()}_EXPORTER`,
    isTaken(signal) ? 'otlp' : 'none',
  ]);
  const isNamed = /(?:^|,)\s*service\.name\s*=/.test(env.OTEL_RESOURCE_ATTRIBUTES ?? '');
  return {
    ...Object.fromEntries(exporters),
    ...(!isNamed && { OTEL_SERVICE_NAME: service.usual }),
    // The default of five seconds makes a person at the dashboard think that nothing was sent.
    OTEL_BSP_SCHEDULE_DELAY: '1000',
    ...Object.fromEntries(Object.entries(env).filter(([name]) => !DESTINATION.test(name))),
    ...(service.chosen && { OTEL_SERVICE_NAME: service.chosen }),
    OTEL_EXPORTER_OTLP_ENDPOINT: api.url,
    OTEL_EXPORTER_OTLP_PROTOCOL: 'http/protobuf',
    ...(api.token && {
      OTEL_EXPORTER_OTLP_HEADERS: `authorization=${encodeURIComponent(`Bearer ${api.token}`)}`,
    }),
  };
}
