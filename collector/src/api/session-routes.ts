/** The dashboard's signing in and out. */

import type { IncomingMessage } from 'node:http';
import type { HttpBindings } from '@hono/node-server';
import type { Right, SessionResponse } from '@lanner/protocol/api-types';
import { Hono } from 'hono';
import * as v from 'valibot';
import { KiB, SIGN_IN_SECONDS } from '../limits.ts';
import { COOKIE_PREFIX, cookiesIn, cookieValue } from '../server/access/cookie.ts';
import { demand } from '../server/access/gate.ts';
import { checkOwnPage } from '../server/access/other-sites.ts';
import { type Access, rightOf } from './guard.ts';
import { jsonBody } from './json-body.ts';

const SIGN_IN = v.object({ token: v.pipe(v.string(), v.trim()) });

export function sessionRoutes(access: Access): Hono<{ Bindings: HttpBindings }> {
  const { gate, site } = access;
  const { keys } = gate;

  /** Takes the place of the cookies that the request has. */
  const signInAs = (right: Right | undefined, request: IncomingMessage): Response => {
    const { host = '', origin = '', cookie } = request.headers;
    const cookies = new Map(keys && cookiesIn(keys, cookie).map(({ name }) => [name, '']));
    if (keys && right)
      cookies.set(COOKIE_PREFIX + (/:(\d+)$/.exec(host)?.[1] ?? ''), cookieValue(keys, right));
    const secure = 'encrypted' in request.socket || origin.startsWith('https:') ? '; Secure' : '';
    // Without a Path it goes to this route's folder alone, wherever a proxy has put that.
    const headers = [...cookies].map(([name, value]): [string, string] => [
      'set-cookie',
      `${name}=${value}; Max-Age=${value ? SIGN_IN_SECONDS : 0}; HttpOnly; SameSite=Strict${secure}`,
    ]);
    return Response.json(sessionOf(right), { headers });
  };
  const sessionOf = (right: Right | undefined): SessionResponse =>
    keys ? { hasLogin: true, right: right ?? null } : { hasLogin: false, right: 'admin' };

  return new Hono<{ Bindings: HttpBindings }>()
    .get('/session', ({ env }) => Response.json(sessionOf(rightOf(env.incoming, access))))
    .post('/session', async ({ env: { incoming } }) => {
      checkOwnPage(incoming.headers, site);
      const { token } = await jsonBody(incoming, SIGN_IN, 4 * KiB);
      const right = keys ? gate.rightOf(token, incoming) : 'admin';
      demand(right, ['read']);
      return signInAs(right, incoming);
    })
    .delete('/session', ({ env: { incoming } }) => {
      checkOwnPage(incoming.headers, site);
      return signInAs(undefined, incoming);
    });
}
