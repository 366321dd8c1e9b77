import type { IncomingMessage, ServerResponse } from 'node:http';
import sirv from 'sirv';

/** Next.js starts its pages with inline scripts. Nothing may come from, or go to, another host. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'self'",
  "script-src 'self' 'unsafe-inline'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data:",
  "base-uri 'none'",
  "form-action 'self'",
  "frame-ancestors 'none'",
].join('; ');

/** Serves the dashboard's exported files. The function returns false when the request names none of them. */
export function dashboardFiles(
  folder: string,
): (request: IncomingMessage, response: ServerResponse) => boolean {
  const serve = sirv(folder, {
    // Looks at the disk on each request, so that a rebuild under a running collector is served whole.
    dev: true,
    etag: true,
    setHeaders: (response, path) => {
      const hashed = path.startsWith('/_next/static/');
      response.setHeader('cache-control', hashed ? 'public, max-age=31536000, immutable' : 'no-cache');
      response.setHeader('content-security-policy', CONTENT_SECURITY_POLICY);
      response.setHeader('x-content-type-options', 'nosniff');
    },
  });
  return (request, response) => {
    let found = true;
    serve(request, response, () => {
      found = false;
    });
    return found;
  };
}
