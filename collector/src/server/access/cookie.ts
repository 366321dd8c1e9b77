/** The dashboard's cookie. It is signed and holds no token, so any process can check it and none stores it. */

import { createHmac, timingSafeEqual } from 'node:crypto';
import type { Right } from '@lanner/protocol/api-types';
import { SIGN_IN_SECONDS } from '../../limits.ts';
import type { Keys } from './keys.ts';

/** The port follows it, because a browser keeps one set of cookies for all the ports of a host. */
export const COOKIE_PREFIX = 'lanner_session_';

const COOKIE = new RegExp(
  String.raw`(?:^|; *)(${COOKIE_PREFIX}\d*)=(admin|read)\.(\d{1,12})\.([\w-]{43})(?=;|$)`,
  'g',
);

/** The token is part of it, so changing a token signs out all who came in with it. */
function signature({ cookieKey, tokens }: Keys, right: Right, expires: number): string {
  return createHmac('sha256', cookieKey).update(`${right} ${expires} ${tokens[right]}`).digest('base64url');
}

export function cookieValue(keys: Keys, right: Right, nowMs = Date.now()): string {
  const expires = Math.floor(nowMs / 1000) + SIGN_IN_SECONDS;
  return `${right}.${expires}.${signature(keys, right, expires)}`;
}

/** The sound ones in a `Cookie` header. */
export function cookiesIn(keys: Keys, header = ''): { name: string; right: Right }[] {
  return [...header.matchAll(COOKIE)].flatMap(([, name, claimed, expires, given]) => {
    const right = claimed as Right;
    const isSigned = timingSafeEqual(
      Buffer.from(given),
      Buffer.from(signature(keys, right, Number(expires))),
    );
    return isSigned && keys.tokens[right] && Number(expires) * 1000 > Date.now() ? { name, right } : [];
  });
}
