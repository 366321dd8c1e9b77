import type { MiddlewareHandler } from 'hono';
import { cors } from 'hono/cors';
import { maySend, type Site } from '../server/access/other-sites.ts';

/** As long as Chromium will remember a preflight. */
const PREFLIGHT_SECONDS = 7200;

/**
 * Lets pages of this machine, and of the origins listed, send OTLP from a browser. Any other page is stopped by
 * its browser's preflight, which both of OTLP's content types need. No route but OTLP's is opened this way.
 */
export function allowBrowserSenders(site: Site): MiddlewareHandler {
  const allow = cors({
    origin: (origin) => (maySend(origin, site) ? origin : null),
    allowMethods: ['POST'],
    exposeHeaders: ['retry-after'],
    // sendBeacon always asks for this. The receiver never looks at cookies.
    credentials: true,
    maxAge: PREFLIGHT_SECONDS,
  });
  // Adding headers builds the answer a second time, which other senders need not pay for.
  return (context, next) => (context.req.header('origin') ? allow(context, next) : next());
}
