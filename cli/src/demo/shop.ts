/** A small coffee shop that logs through the SDK, as any app would: its storefront and its stream of customers. */

import { setMaxListeners } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { levelOfStatus } from '@lanner/collector/formats';
import { Logger } from '@lanner/sdk';
import { COUNTRIES, PRODUCTS, SEARCHES } from './catalogue.ts';
import { between, chance, pick } from './dice.ts';
import { checkOut, type Shop, work } from './services.ts';
import { enableTracing, inSpan } from './tracing.ts';

interface Customer {
  user_id: number;
  country: string;
}

const MEAN_GAP_BETWEEN_VISITS_MS = 700;

/** Customers who are there at opening, so that the first view of the dashboard is not empty. */
const QUEUE_AT_OPENING = 12;

/** Opens the shop, logging to the OTLP/HTTP `endpoint`. Returns the function that closes it. */
export function startShop(endpoint: string, token: string | undefined): () => Promise<void> {
  const disableTracing = enableTracing();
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
  const shop = {
    logs,
    stock: new Map(),
    lastOrderId: between(1000, 9000),
    openedAt: Date.now(),
    closing: closing.signal,
  };
  const untilClosing = (activity: Promise<void>): void =>
    void activity.catch((error) => closing.signal.aborted || logs.storefront.fatal('unhandled error', error));

  for (const [service, log] of Object.entries(logs)) log.info(`${service} started`, { version: '2.4.1' });
  for (let waiting = 0; waiting < QUEUE_AT_OPENING; waiting++) untilClosing(visit(shop, waiting % 4 === 0));
  untilClosing(
    (async () => {
      for (;;) {
        await setTimeout(-Math.log(1 - Math.random()) * MEAN_GAP_BETWEEN_VISITS_MS, undefined, {
          signal: shop.closing,
        });
        untilClosing(visit(shop, chance(0.4)));
      }
    })(),
  );
  return async () => {
    closing.abort();
    await Promise.all(Object.values(logs).map((log) => log.shutdown()));
    disableTracing();
  };
}

async function visit(shop: Shop, buys: boolean): Promise<void> {
  const customer = { user_id: between(1000, 1400), country: pick(COUNTRIES) };
  const { storefront, inventory } = shop.logs;
  if (chance(0.5)) {
    await serve(shop, customer, 'GET', '/api/search', async () => {
      const hits = between(0, 9);
      storefront.debug('searched the catalogue', {
        query: pick(SEARCHES),
        hits,
        duration_ms: await work(shop, 25),
      });
      return 200;
    });
  }
  const products = Array.from({ length: between(1, 3) }, () => pick(PRODUCTS));
  for (const { sku } of products) {
    await serve(shop, customer, 'GET', '/api/products/:sku', async () => {
      const duration_ms = await work(shop, 12);
      if (duration_ms > 50) inSpan(() => inventory.warn('slow query on products', { sku, duration_ms }));
      return chance(0.03) ? 404 : 200;
    });
    await work(shop, 200);
  }
  if (buys)
    await serve(shop, customer, 'POST', '/api/checkout', () =>
      inSpan(() => checkOut(shop, customer.user_id, products)),
    );
}

/** One request to the storefront, which is one trace. */
function serve(
  shop: Shop,
  customer: Customer,
  method: string,
  route: string,
  handle: () => Promise<number>,
): Promise<void> {
  return inSpan(async () => {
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
  });
}
