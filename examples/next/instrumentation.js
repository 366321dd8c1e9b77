import { log } from './log.js';

// Next.js calls this with each error that a route or a server component throws.
export async function onRequestError(error, _request, { routePath }) {
  log.error('request failed', error, { route: routePath });
  await log.flush();
}
