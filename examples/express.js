// Express with pino-http, which logs each response through Lanner and gives each request a logger.
// node examples/express.js, then: curl localhost:3000/orders/7
import express from 'express';
import { Logger } from 'lanner';
import { pinoHttp } from 'pino-http';

const app = express();

app.use(
  pinoHttp({
    logger: new Logger('express-shop'),
    autoLogging: { ignore: (request) => request.url === '/health' },
    customLogLevel: (_request, response) => (response.statusCode >= 500 ? 'error' : 'info'),
  }),
);

app.get('/health', (_request, response) => response.send('ok'));

app.get('/orders/:id', (request, response) => {
  const { id } = request.params;
  request.log.info('looking up order %s', id);
  if (!/^\d+$/.test(id)) throw new TypeError(`"${id}" is not an order number`);
  response.json({ id: Number(id), status: 'shipped' });
});

app.use((error, _request, response, _next) => {
  // pino-http logs this error with the response.
  response.err = error;
  response.sendStatus(500);
});

const server = app.listen(process.env.PORT ?? 3000, '127.0.0.1', () => {
  console.log(`listening on http://127.0.0.1:${server.address().port}`);
});
