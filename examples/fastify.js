// Fastify with Lanner as its logger. Each line of a request carries its reqId.
// node examples/fastify.js, then: curl localhost:3000/orders/7
import Fastify from 'fastify';
import { Logger } from 'lanner';

const app = Fastify({ loggerInstance: new Logger('fastify-shop', { level: 'info' }) });

app.get('/health', { logLevel: 'silent' }, async () => 'ok');

app.get('/orders/:id', async (request) => {
  const { id } = request.params;
  request.log.info('looking up order %s', id);
  // Fastify logs what a handler throws, which becomes the record's exception.
  if (!/^\d+$/.test(id)) throw new TypeError(`"${id}" is not an order number`);
  return { id: Number(id), status: 'shipped' };
});

console.log(
  `listening on ${await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 3000) })}`,
);
