/** The routes that tell how this process is doing. */

import { HEALTH, STATUS } from '@lanner/protocol/api-schemas';
import type { StatusResponse } from '@lanner/protocol/api-types';
import { ApiError } from './errors.ts';
import { metricsResponse } from './metrics.ts';
import { type Route, route } from './route.ts';

export function probeRoutes(whyNotReady: () => Promise<string | undefined>): Route[] {
  return [
    route({
      method: 'GET',
      path: '/healthz',
      operationId: 'getHealth',
      summary: 'Whether the process runs',
      answer: HEALTH,
      handle: () => ({ status: 'alive' }),
    }),
    route({
      method: 'GET',
      path: '/readyz',
      operationId: 'getReadiness',
      summary: 'Whether the process can serve its roles',
      answer: HEALTH,
      async handle() {
        const problem = await whyNotReady();
        if (problem) throw new ApiError(503, 'not_ready', problem);
        return { status: 'ready' };
      },
    }),
  ];
}

export function statusRoutes(status: () => Promise<StatusResponse>): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/v1/status',
      operationId: 'getStatus',
      summary: 'What is received, pending, stored and forwarded',
      answer: STATUS,
      handle: () => status(),
    }),
    route({
      method: 'GET',
      path: '/metrics',
      operationId: 'getMetrics',
      summary: 'The status as Prometheus metrics',
      answer: ['text/plain'],
      handle: async () => metricsResponse(await status()),
    }),
  ];
}
