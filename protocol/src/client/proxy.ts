/** HTTP requests that go through the user's proxy, which Node's own clients do not. */

import type http from 'node:http';
import type { Agent, RequestOptions } from 'node:https';
import { isIP, type Socket } from 'node:net';
import { unescape as decodePercents } from 'node:querystring';
import type { ConnectionOptions } from 'node:tls';
import { hostOf, portOf, proxyFor } from './proxy-settings.ts';

/** Until the tunnel is open a request has no socket, and so cannot be ended by its own time limit. */
const TUNNEL_TIMEOUT_MS = 10_000;

/** For each proxy and target, so that tunnels are used again. */
const tunnelAgents = new Map<string, Agent>();

/** Loading these takes several milliseconds, which a short script that logs locally would feel. */
const clientFor = ({ protocol }: URL) =>
  protocol === 'https:' ? process.getBuiltinModule('node:https') : process.getBuiltinModule('node:http');

/** As `http.request`, for either scheme. */
export function openRequest(url: URL, options: RequestOptions): http.ClientRequest {
  const proxy = proxyFor(url);
  if (!proxy) return clientFor(url).request(url, options);
  if (url.protocol === 'https:')
    return clientFor(url).request(url, { ...options, agent: tunnelAgent(proxy, url) });
  // Many proxies allow a tunnel to port 443 alone, so plain HTTP is handed to them whole.
  const { method, agent, signal } = options;
  const headers = { host: url.host, ...basic('authorization', url), ...options.headers };
  return askProxy(proxy, {
    method,
    agent,
    signal,
    headers,
    path: `${url.origin}${url.pathname}${url.search}`,
  });
}

/** Whether an answer is the proxy's own complaint, such as that the server is down, and not the server's. */
export function isFromProxy(url: URL, { statusCode = 0, headers }: http.IncomingMessage): boolean {
  const isErrorPage = statusCode >= 400 && statusCode !== 413 && /html/.test(headers['content-type'] ?? '');
  return (statusCode === 407 || isErrorPage) && url.protocol === 'http:' && proxyFor(url) !== undefined;
}

/** A connection to `url` through the proxy, with TLS from end to end if its scheme asks for that. */
export function openTunnel(proxy: URL, url: URL, tls: ConnectionOptions): Promise<Socket> {
  const path = `${url.hostname}:${portOf(url)}`;
  return new Promise((resolve, reject) => {
    const request = askProxy(proxy, { method: 'CONNECT', path, headers: { host: path }, agent: false });
    const timer = setTimeout(() => request.destroy(new Error('no answer')), TUNNEL_TIMEOUT_MS).unref();
    const fail = (what: string): void => reject(new Error(`the proxy ${proxy.host} ${what}`));
    request.on('close', () => clearTimeout(timer));
    request.on('error', (error: NodeJS.ErrnoException) => fail(`failed: ${error.code ?? error.message}`));
    request.on('connect', ({ statusCode = 0 }, socket, firstBytes) => {
      if (statusCode < 200 || statusCode > 299) {
        socket.destroy();
        return fail(`answered ${statusCode}`);
      }
      if (firstBytes.length > 0) socket.unshift(firstBytes);
      if (url.protocol !== 'https:') return resolve(socket);
      const host = hostOf(url);
      const servername = tls.servername || (isIP(host) ? undefined : host);
      resolve(process.getBuiltinModule('node:tls').connect({ ...tls, socket, host, servername }));
    });
    request.end();
  });
}

function tunnelAgent(proxy: URL, url: URL): Agent {
  const key = `${proxy.href} ${url.origin}`;
  const known = tunnelAgents.get(key);
  if (known) return known;
  const agent = Object.assign(new (process.getBuiltinModule('node:https').Agent)({ keepAlive: true }), {
    createConnection(options: ConnectionOptions, done: (error: Error | null, socket?: Socket) => void): void {
      openTunnel(proxy, url, options).then((socket) => done(null, socket), done);
    },
  });
  tunnelAgents.set(key, agent);
  return agent;
}

function askProxy(proxy: URL, options: RequestOptions): http.ClientRequest {
  const host = hostOf(proxy);
  return clientFor(proxy).request({
    ...options,
    host,
    port: portOf(proxy),
    // Otherwise Node would check the proxy's certificate against the Host header, which names the target.
    servername: isIP(host) ? '' : host,
    headers: { ...options.headers, ...basic('proxy-authorization', proxy) },
  });
}

function basic(header: string, { username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  return { [header]: `Basic ${Buffer.from(decodePercents(`${username}:${password}`)).toString('base64')}` };
}
