/** Keeps the pages of other sites out. A browser reaches loopback, and sends its cookies, for any of them. */

import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { Refusal } from '../../runtime/refusal.ts';

export interface Site {
  /** Where people reach Lanner, if that is through a proxy. */
  publicUrl: string | undefined;
  /** Other containers call it by its address, or by its service's name. */
  isInContainer: boolean;
  /** The origins, besides this machine's, whose pages may send logs. */
  allowOrigin: string[];
}

/** No site can have one of these names. */
const THIS_MACHINE =
  /^(?:(?:.+\.)?localhost\.?|127(?:\.\d+){3}|0\.0\.0\.0|\[::1?\]|host\.(?:docker|containers)\.internal)$/;

const LOCAL_PAGE = /^https?:\/\/(?:localhost|127\.0\.0\.1|\[::1\])(?::\d+)?$/;

const quoted = (text = ''): string => JSON.stringify(text.slice(0, 100));

/** A site can point its own name at 127.0.0.1, and its pages then count as Lanner's own. Its name gives it away. */
export function checkHost({ host = 'localhost' }: IncomingHttpHeaders, site: Site): void {
  const name = host.toLowerCase().replace(/:\d*$/, '');
  if (THIS_MACHINE.test(name) || (site.isInContainer && (isIP(name) || !name.includes('.')))) return;
  throw new Refusal(
    'forbidden',
    `Without tokens, Lanner answers only as localhost, not as ${quoted(name)}. Set --public-url to serve that name, with a login.`,
  );
}

/** Browsers send `Sec-Fetch-Site` to localhost and over TLS, and `Origin` with all that could read or act. */
export function checkOwnPage(headers: IncomingHttpHeaders, { publicUrl }: Site): void {
  const { origin, host, 'sec-fetch-site': site } = headers;
  if (site === 'same-origin' || site === 'none') return;
  // Following a link shows the answer to the person, not to the page.
  if (origin === undefined && (site === undefined || headers['sec-fetch-dest'] === 'document')) return;
  const isOwn =
    origin?.replace(/^https?:\/\//, '') === host || (publicUrl && origin === new URL(publicUrl).origin);
  if (isOwn && site === undefined) return;
  throw new Refusal(
    'forbidden',
    `A page of another site${origin ? `, ${quoted(origin)},` : ''} may not use Lanner. If that is Lanner's own address, give it as --public-url.`,
  );
}

export function maySend(origin: string, { allowOrigin }: Site): boolean {
  return LOCAL_PAGE.test(origin) || allowOrigin.includes(origin) || allowOrigin.includes('*');
}

/** An app that passes its pages' logs on under its own address needs no entry. Nor does a browser's extension. */
export function checkSendingPage({ origin, 'sec-fetch-site': from }: IncomingHttpHeaders, site: Site): void {
  if (!origin || !/^(?:https?:|null$)/i.test(origin) || from === 'same-origin' || maySend(origin, site))
    return;
  throw new Refusal('forbidden', `Pages of ${quoted(origin)} may not send. Add it with --allow-origin.`);
}
