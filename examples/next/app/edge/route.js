import { after } from 'next/server';
import { log } from '../../log.js';

export const runtime = 'edge';

export async function GET(request) {
  log.info('handled', { runtime, request });
  // An edge function may be stopped once it has answered.
  after(log.flush);
  return Response.json({ ok: true });
}
