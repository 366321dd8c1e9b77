import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import sirv from 'sirv';

/** Nothing may come from, or go to, another host. The list places its rows with inline styles. */
function contentSecurityPolicy(inlineScripts: string[]): string {
  const hashes = inlineScripts.map(
    (script) => `'sha256-${createHash('sha256').update(script).digest('base64')}'`,
  );
  return [
    "default-src 'self'",
    ["script-src 'self'", ...hashes].join(' '),
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join('; ');
}

/** Next.js starts a page with inline scripts. Those may run, and no other that gets into the page ever can. */
function inlineScriptsOf(path: string): string[] {
  const page = [path, `${path}.html`, join(path, 'index.html')].find(
    (file) => file.endsWith('.html') && existsSync(file),
  );
  const html = page ? readFileSync(page, 'utf8') : '';
  return [...html.matchAll(/<script[^>]*>(.*?)<\/script>/gs)].flatMap(([, script]) => script || []);
}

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
      response.setHeader(
        'content-security-policy',
        contentSecurityPolicy(hashed ? [] : inlineScriptsOf(join(folder, path))),
      );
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
