// Sends prepared bodies as fast as Lanner acknowledges them, each sender with one request under way.
import { once } from 'node:events';
import { connect } from 'node:http2';
import { createConnection } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { EXPORT_LOGS } from '../../test/support/grpc.js';

const MAX_ATTEMPTS = 600;

/** Each gives a connection whose `send` says whether the request was taken, or has to be sent again. */
export function overHttp(lanner, { type = 'x-protobuf', isKeyed, signal = 'logs' }) {
  // A bare socket, because Node's HTTP client would take a tenth of the processor from what is measured.
  const { hostname, host, port, pathname } = new URL(lanner.otlpHttp);
  const socket = createConnection({ host: hostname, port, noDelay: true }).setEncoding('latin1');
  const pieces = socket[Symbol.asyncIterator]();
  const isWhole = (answer) => {
    const [, head, length] = /^(.*?content-length: (\d+).*?\r\n\r\n)/is.exec(answer) ?? [];
    return head && answer.length >= head.length + Number(length);
  };
  return {
    async send(body, number) {
      const key = isKeyed ? `idempotency-key: ${number}\r\n` : '';
      socket.cork();
      socket.write(
        `POST ${pathname.replace(/\/$/, '')}/v1/${signal} HTTP/1.1\r\nhost: ${host}\r\n${key}content-type: application/${type}\r\ncontent-length: ${body.length}\r\n\r\n`,
      );
      socket.write(body);
      socket.uncork();
      let answer = '';
      while (!isWhole(answer)) {
        const { value, done } = await pieces.next();
        if (done) throw new Error('Lanner has closed the connection.');
        answer += value;
      }
      if (!/^HTTP\/1.1 (?:200|503)/.test(answer)) throw new Error(`Lanner answered ${answer}`);
      return answer.startsWith('HTTP/1.1 200');
    },
    close: () => socket.destroy(),
  };
}

export function overGrpc(lanner) {
  const session = connect(lanner.otlpGrpc);
  return {
    async send(body) {
      const call = session.request({
        ':method': 'POST',
        ':path': EXPORT_LOGS,
        'content-type': 'application/grpc',
      });
      const prefix = Buffer.alloc(5);
      prefix.writeUInt32BE(body.length, 1);
      let status;
      for (const event of ['response', 'trailers'])
        call.on(event, (headers) => {
          status ??= headers['grpc-status'];
        });
      call.write(prefix);
      await once(call.end(body).resume(), 'close');
      if (!['0', '14'].includes(status)) throw new Error(`Lanner answered with the gRPC status ${status}.`);
      return status === '0';
    },
    close: () => session.close(),
  };
}

/** Gives the seconds from the first request until a search counts `total` records. */
export async function ingest(
  lanner,
  bodies,
  total,
  { senders = 4, over = overHttp, before, ...manner } = {},
) {
  const start = performance.now();
  let next = 0;
  const sendSome = async () => {
    const connection = over(lanner, manner);
    while (next < bodies.length) {
      const number = next++;
      await before?.(number);
      const body = bodies.at(number);
      for (let attempts = 1; !(await connection.send(body, number)); attempts++) {
        if (attempts === MAX_ATTEMPTS) throw new Error('Lanner keeps refusing a request.');
        await setTimeout(100);
      }
    }
    connection.close();
  };
  await Promise.all(Array.from({ length: senders }, sendSome));
  await lanner.stored();
  const found = await lanner.count('', manner.signal);
  if (found !== total) throw new Error(`${total} records were sent, but ${found} are stored.`);
  return (performance.now() - start) / 1000;
}
