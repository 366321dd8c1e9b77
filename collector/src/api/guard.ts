/** Who may use which route of the API. OTLP asks the gate itself, so that its refusals are counted, and in its format. */

import type { IncomingMessage } from 'node:http';
import type { HttpBindings } from '@hono/node-server';
import type { Right } from '@lanner/protocol/api-types';
import type { HonoRequest, MiddlewareHandler } from 'hono';
import { cookiesIn } from '../server/access/cookie.ts';
import { demand, type Gate } from '../server/access/gate.ts';
import { checkOwnPage, type Site } from '../server/access/other-sites.ts';

export interface Access {
  gate: Gate;
  site: Site;
}

/** A route that is not named here needs the read token to get, and the admin token for anything else. */
function allowedFor({ method, path, url }: HonoRequest): Right[] {
  if (path === '/api/v1/bridge/report' || path === '/api/v1/bridge/commands') return ['ingest'];
  if (method !== 'GET' && method !== 'HEAD') return ['admin'];
  const namesOne = () => ['service', 'name'].every((name) => new URL(url).searchParams.get(name));
  return path === '/api/v1/checkpoints' && namesOne() ? ['read', 'ingest'] : ['read'];
}

/** A browser never adds a bearer token by itself. All else may have been sent for another site's page. */
export function rightOf(request: IncomingMessage, { gate, site }: Access): Right | undefined {
  const right = gate.bearerOf(request);
  if (gate.keys && right) return right;
  checkOwnPage(request.headers, site);
  return gate.keys ? cookiesIn(gate.keys, request.headers.cookie)[0]?.right : right;
}

export function guard(access: Access): MiddlewareHandler<{ Bindings: HttpBindings }> {
  return ({ req, env }, next) => {
    demand(rightOf(env.incoming, access), allowedFor(req));
    return next();
  };
}
