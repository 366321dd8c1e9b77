import { log } from '../../log.js';

export async function GET(request) {
  if (request.nextUrl.searchParams.has('fail')) throw new RangeError('asked to fail');
  log.debug('handling');
  // A request is recorded as its method and URL, without credentials.
  log.info('handled', { runtime: 'nodejs', request });
  return Response.json({ ok: true });
}
