/** A small coffee shop that logs and traces as any app would: its storefront and its stream of customers. */

import { setMaxListeners } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { levelOfStatus } from '@lanner/collector/formats';
import { Logger } from '@lanner/sdk';
import { SpanKind } from '@opentelemetry/api';
import { COUNTRIES, PRODUCTS, SEARCHES } from './catalogue.ts';
import { between, chance, pick } from './dice.ts';
import { countStock } from './jobs.ts';
import { checkOut, type Shop, work } from './services.ts';
import { SHOP_VERSION, Tracing } from './tracing.ts';

interface Customer {
  user_id: number;
  country: string;
  /** How a checkout is paid. */
  payment?: string;
}

const MEAN_GAP_BETWEEN_VISITS_MS = 700;

/** Customers who are there at opening, so that the first view of the dashboard is not empty. */
const QUEUE_AT_OPENING = 30;

const PAYMENTS = ['card', 'wallet'];

/** Opens the shop, sending to the OTLP/HTTP `endpoint`. Returns the function that closes it. */
export function startShop(endpoint: string, token: string | undefined): () => Promise<void> {
  const tracing = new Tracing(endpoint, token);
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const logger = (service: string): Logger => new Logger(service, { endpoint, token, console: 'never' });
  const logs = {
    storefront: logger('storefront'),
    checkout: logger('checkout'),
    inventory: logger('inventory'),
    payments: logger('payments'),
    mailer: logger('mailer'),
  };
  const untilClosing = (activity: Promise<unknown>): void =>
    void activity.catch((error) => closing.signal.aborted || logs.storefront.fatal('unhandled error', error));
  const shop = {
    logs,
    tracing,
    untilClosing,
    stock: new Map(),
    lastOrderId: between(1000, 9000),
    openedAt: Date.now(),
    closing: closing.signal,
  };

  for (const [service, log] of Object.entries(logs))
    log.info(`${service} started`, { version: SHOP_VERSION });
  untilClosing(countStock(shop));
  for (let waiting = 0; waiting < QUEUE_AT_OPENING; waiting++)
    untilClosing(visit(shop, PAYMENTS[waiting % 3]));
  untilClosing(
    (async () => {
      for (;;) {
        await setTimeout(-Math.log(1 - Math.random()) * MEAN_GAP_BETWEEN_VISITS_MS, undefined, {
          signal: shop.closing,
        });
        untilClosing(visit(shop, chance(0.4) ? pick(PAYMENTS) : undefined));
      }
    })(),
  );
  return async () => {
    closing.abort();
    await Promise.all([tracing.close(), ...Object.values(logs).map((log) => log.shutdown())]);
  };
}

/** Without a way to pay, the customer only looks. */
async function visit(shop: Shop, payment: string | undefined): Promise<void> {
  const customer = { user_id: between(1000, 1400), country: pick(COUNTRIES) };
  const { logs, tracing } = shop;
  if (chance(0.5)) await serve(shop, customer, 'GET', '/api/search', () => search(shop));
  const products = Array.from({ length: between(1, 3) }, () => pick(PRODUCTS));
  for (const { sku } of products) {
    await serve(shop, customer, 'GET', '/api/products/:sku', () =>
      tracing.call('storefront', 'inventory', '/lookups', async () => {
        const duration_ms = await tracing.query(
          'inventory',
          'SELECT products',
          'SELECT * FROM products WHERE sku = $1',
          () => work(shop, 12),
        );
        if (duration_ms > 50) logs.inventory.warn('slow query on products', { sku, duration_ms });
        return chance(0.03) ? 404 : 200;
      }),
    );
    await work(shop, 200);
  }
  if (chance(0.1)) await serve(shop, customer, 'POST', '/api/advice', () => advise(shop));
  if (payment)
    await serve(shop, { ...customer, payment }, 'POST', '/api/checkout', () =>
      tracing.call('storefront', 'checkout', '/orders', () =>
        checkOut(shop, customer.user_id, products, payment),
      ),
    );
}

/** It asks for each hit's price by itself, which is the N+1 fault that a waterfall shows best. */
async function search(shop: Shop): Promise<number> {
  const ask = (name: string, statement: string, ms: number) =>
    shop.tracing.query('storefront', name, statement, () => work(shop, ms));
  const hits = between(0, 9);
  const duration_ms = await ask('SELECT products', 'SELECT sku FROM products WHERE name ILIKE $1', 25);
  shop.logs.storefront.debug('searched the catalogue', { query: pick(SEARCHES), hits, duration_ms });
  for (let hit = 0; hit < hits; hit++)
    await ask('SELECT prices', 'SELECT amount FROM prices WHERE sku = $1', 4);
  return 200;
}

function advise(shop: Shop): Promise<number> {
  const said = (role: string, content: string) =>
    JSON.stringify([{ role, parts: [{ type: 'text', content }] }]);
  const attributes = {
    'gen_ai.operation.name': 'chat',
    'gen_ai.provider.name': 'models.example',
    'gen_ai.request.model': 'barista-small',
    'gen_ai.usage.input_tokens': between(180, 260),
    'gen_ai.usage.output_tokens': between(20, 40),
    'gen_ai.input.messages': said('user', 'My espresso tastes sour. What should I change?'),
    'gen_ai.output.messages': said('assistant', 'Grind finer, so that the shot takes 25 to 30 seconds.'),
  };
  return shop.tracing.span('storefront', 'chat barista-small', { kind: SpanKind.CLIENT, attributes }, () =>
    work(shop, 300).then(() => 200),
  );
}

/** One request to the storefront, which is one trace. */
function serve(
  shop: Shop,
  customer: Customer,
  method: string,
  route: string,
  handle: () => Promise<number>,
): Promise<number> {
  return shop.tracing.serve('storefront', method, route, async () => {
    const startedAt = performance.now();
    const status = await handle();
    const duration_ms = Math.round((performance.now() - startedAt) * 10) / 10;
    shop.logs.storefront[levelOfStatus(status)](`${method} ${route} ${status}`, {
      method,
      route,
      status,
      duration_ms,
      ...customer,
    });
    return status;
  });
}
