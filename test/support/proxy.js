// A forward proxy on loopback that asks for a password. To it, every host is this machine.
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { onTestFinished } from 'vitest';

const PASSWORD = `Basic ${btoa('team:p@ss')}`;

/** `seen` has the method and the host of each request that it let through. */
export async function startProxy() {
  const [seen, sockets] = [[], new Set()];
  const admits = ({ method, headers }) =>
    headers['proxy-authorization'] === PASSWORD && seen.push(`${method} ${headers.host}`);
  const server = createServer((incoming, response) => {
    // As tinyproxy answers when the server is down.
    const fail = (status) =>
      response.writeHead(status, { 'content-type': 'text/html' }).end('<h1>Sorry</h1>');
    if (!admits(incoming)) return fail(407);
    const { method, headers } = incoming;
    const url = Object.assign(new URL(incoming.url), { hostname: '127.0.0.1' });
    const onward = request(url, { method, headers }, (answer) => {
      response.writeHead(answer.statusCode, answer.headers).flushHeaders();
      pipeline(answer, response, () => {});
    });
    incoming.pipe(onward.on('error', () => response.headersSent || fail(500)));
  });
  server.on('connect', (incoming, socket) => {
    if (!admits(incoming)) return socket.end('HTTP/1.1 407 No\r\n\r\n');
    const onward = connect(Number(incoming.url.split(':').at(-1)), '127.0.0.1');
    onward.on('connect', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
    pipeline(socket, onward, socket, () => {});
  });
  server.on('connection', (socket) => sockets.add(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const url = `http://team:p%40ss@127.0.0.1:${server.address().port}`;
  return { seen, url, env: { HTTP_PROXY: url, HTTPS_PROXY: url } };
}
