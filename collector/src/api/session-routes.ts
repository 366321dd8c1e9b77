/** The dashboard's signing in and out. */

import type { IncomingMessage } from 'node:http';
import type { HttpBindings } from '@hono/node-server';
import { SESSION, SIGN_IN } from '@lanner/protocol/api-schemas';
import type { Right, SessionResponse } from '@lanner/protocol/api-types';
import { KiB, SIGN_IN_SECONDS } from '../limits.ts';
import { COOKIE_PREFIX, cookiesIn, cookieValue } from '../server/access/cookie.ts';
import { demand } from '../server/access/gate.ts';
import { checkOwnPage } from '../server/access/other-sites.ts';
import { type Access, rightOf } from './guard.ts';
import { type Route, route } from './route.ts';

export function sessionRoutes(access: Access): Route[] {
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
  const admit = ({ incoming }: HttpBindings) => checkOwnPage(incoming.headers, site);

  return [
    route({
      method: 'GET',
      path: '/api/v1/session',
      operationId: 'getSession',
      summary: 'Whether there is a login, and what the caller may do',
      answer: SESSION,
      handle: ({ env }) => sessionOf(rightOf(env.incoming, access)),
    }),
    route({
      method: 'POST',
      path: '/api/v1/session',
      operationId: 'signIn',
      summary: 'Trades a token for a cookie',
      body: { schema: SIGN_IN, maxBytes: 4 * KiB },
      answer: SESSION,
      admit,
      handle({ body, env: { incoming } }) {
        const right = keys ? gate.rightOf(body.token, incoming) : 'admin';
        demand(right, ['read']);
        return signInAs(right, incoming);
      },
    }),
    route({
      method: 'DELETE',
      path: '/api/v1/session',
      operationId: 'signOut',
      summary: 'Removes the cookie',
      answer: SESSION,
      admit,
      handle: ({ env }) => signInAs(undefined, env.incoming),
    }),
  ];
}
