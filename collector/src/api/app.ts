/** Which routes each HTTP port has. */

import type { HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import type { StatusResponse } from '@lanner/protocol/api-types';
import { Hono } from 'hono';
import type { Pipelines } from '../pipeline/signal-pipeline.ts';
import { otlpRoutes } from '../receive/http.ts';
import type { Receiver } from '../receive/receiver.ts';
import type { Log } from '../runtime/log.ts';
import { checkHost } from '../server/access/other-sites.ts';
import { DEFAULT_MAIN_PORT } from '../server/ports.ts';
import { checkpointRoutes } from './checkpoint-routes.ts';
import { compareRoute } from './compare-route.ts';
import { correctionsRoute } from './corrections-route.ts';
import { dashboardFiles } from './dashboard.ts';
import { deleteRoute } from './delete-route.ts';
import { descriptionRoute } from './description-route.ts';
import { type DeviceParts, deviceRoutes } from './device-routes.ts';
import { ApiError, errorResponse, isBug } from './errors.ts';
import type { EventStreams } from './event-streams.ts';
import { exportRoute } from './export-route.ts';
import { type Access, guard } from './guard.ts';
import { recordRoutes } from './record-routes.ts';
import type { Route } from './route.ts';
import { savedRoutes } from './saved-routes.ts';
import { sessionRoutes } from './session-routes.ts';
import { statsRoute } from './stats-route.ts';
import { probeRoutes, statusRoutes } from './status-routes.ts';
import { summaryRoutes } from './summary-routes.ts';
import { tableRoute } from './table-route.ts';
import { tailRoute } from './tail-route.ts';
import { traceRoutes } from './trace-routes.ts';

export type App = Hono<{ Bindings: HttpBindings }>;

export interface AppParts {
  log: Log;
  /** Why this process cannot serve its roles, if it cannot. */
  whyNotReady(): Promise<string | undefined>;
  status?: () => Promise<StatusResponse>;
  receiver?: Receiver | undefined;
  access: Access;
  reading?:
    | {
        pipelines: Pipelines;
        streams: EventStreams;
        devices: DeviceParts;
        dashboardFolder: string;
        version: string;
      }
    | undefined;
}

export function createApp({ log, whyNotReady, status, receiver, access, reading }: AppParts): App {
  const app: App = new Hono();
  const open: Route[] = [];
  const guarded: Route[] = [];
  const serve = (group: Route[], routes: Route[]): void => {
    for (const { method, path, respond } of routes)
      app.on(method, path.replace(/\{(\w+)\}/g, ':$1'), respond);
    group.push(...routes);
  };
  if (receiver) app.route('/', otlpRoutes(receiver, access.gate, access.site));
  serve(open, probeRoutes(whyNotReady));
  app.use('*', ({ env }, next) => {
    if (!access.gate.keys) checkHost(env.incoming.headers, access.site);
    return next();
  });
  if (reading) {
    const serveFile = dashboardFiles(reading.dashboardFolder);
    serve(open, sessionRoutes(access));
    app.get('*', async ({ req, env }, next) =>
      !req.path.startsWith('/api/') && serveFile(env.incoming, env.outgoing) ? RESPONSE_ALREADY_SENT : next(),
    );
  }
  // All that is added below this line needs a token.
  app.use('*', guard(access));
  if (status) serve(guarded, statusRoutes(status));
  if (reading) {
    const { pipelines, streams } = reading;
    serve(guarded, [
      ...recordRoutes(pipelines),
      deleteRoute(pipelines, log),
      tailRoute(pipelines, streams),
      exportRoute(pipelines),
      tableRoute(pipelines.logs.editingParts),
      ...summaryRoutes(pipelines),
      statsRoute(pipelines),
      compareRoute(pipelines),
      correctionsRoute(pipelines),
      ...savedRoutes(pipelines.logs.tailParts.sql),
      ...traceRoutes(pipelines),
      ...checkpointRoutes(pipelines.logs.tailParts.sql, streams),
      ...deviceRoutes(reading.devices),
      descriptionRoute(reading.version, open, guarded),
    ]);
  }
  app.notFound(({ req }) => {
    const hint =
      receiver && (req.method === 'POST' || !reading)
        ? ' OTLP logs go to POST /v1/logs, and traces to POST /v1/traces.'
        : '';
    const elsewhere =
      !status && req.method !== 'POST'
        ? ` The dashboard and the API are on the main port, ${DEFAULT_MAIN_PORT} by default.`
        : '';
    return errorResponse(
      new ApiError(404, 'not_found', `This port has no ${req.method} ${req.path}.${hint}${elsewhere}`),
    );
  });
  app.onError((error, { req }) => {
    if (isBug(error)) log.warn(`${req.method} ${req.path} failed: ${error.stack}`);
    return errorResponse(error);
  });
  return app;
}
