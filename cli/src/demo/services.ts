/** The services behind the demo shop's storefront. */

import { setTimeout } from 'node:timers/promises';
import type { Logger } from '@lanner/sdk';
import { type SpanContext, SpanKind } from '@opentelemetry/api';
import type { Product } from './catalogue.ts';
import { between, chance, pick } from './dice.ts';
import type { Service, Tracing } from './tracing.ts';

export interface Shop {
  logs: Record<Service, Logger>;
  tracing: Tracing;
  /** For work that goes on by itself. */
  untilClosing(activity: Promise<unknown>): void;
  stock: Map<string, number>;
  lastOrderId: number;
  openedAt: number;
  closing: AbortSignal;
}

interface Order {
  id: number;
  total: number;
  currency: string;
  skus: string[];
  method: string;
}

class GatewayTimeoutError extends Error {
  override name = 'GatewayTimeoutError';
}

const GATEWAY_TIMEOUT_MS = 1500;
const GATEWAY_ATTEMPTS = 2;

const GATEWAY = {
  'http.request.method': 'POST',
  'url.full': 'https://cards.example/v2/charges',
  'server.address': 'cards.example',
};
const ORDERS_TOPIC = { 'messaging.system': 'kafka', 'messaging.destination.name': 'orders' };

/** Takes about `typicalMs`, now and then much longer, and returns how long. */
export async function work(shop: Shop, typicalMs: number): Promise<number> {
  const ms = Math.round(typicalMs * (0.5 + Math.random() + (chance(0.04) ? between(3, 8) : 0)) * 10) / 10;
  await setTimeout(ms, undefined, { signal: shop.closing });
  return ms;
}

/** Wallets keep working, but the card gateway has a bad quarter of a minute soon after opening, and every two minutes from then on. */
function gatewayIsDown({ openedAt }: Shop): boolean {
  const second = ((Date.now() - openedAt) / 1000) % 120;
  return second < 4 || (second > 30 && second < 45);
}

/** Returns the HTTP status that the storefront answers with. */
export async function checkOut(
  shop: Shop,
  userId: number,
  products: Product[],
  method: string,
): Promise<number> {
  const total = Math.round(products.reduce((sum, { price }) => sum + price, 0) * 100) / 100;
  const order = {
    id: ++shop.lastOrderId,
    total,
    currency: 'EUR',
    skus: products.map(({ sku }) => sku),
    method,
  };
  const log = shop.logs.checkout.child({ user_id: userId, order });
  log.info('checkout started');
  const { tracing } = shop;
  if ((await tracing.call('checkout', 'inventory', '/reservations', () => reserve(shop, products))) !== 201) {
    log.warn('order rejected: an item is out of stock');
    return 409;
  }
  try {
    if ((await tracing.call('checkout', 'payments', '/charges', () => charge(shop, order))) !== 201) {
      log.info('order waits for another card');
      return 402;
    }
  } catch (error) {
    shop.closing.throwIfAborted();
    log.error('order failed', new Error(`could not take payment for order ${order.id}`, { cause: error }));
    return 502;
  }
  await tracing.query(
    'checkout',
    'INSERT orders',
    'INSERT INTO orders (id, user_id, total) VALUES ($1, $2, $3)',
    () => work(shop, 8),
  );
  log.info('order placed');
  await tracing.span(
    'checkout',
    'send orders',
    { kind: SpanKind.PRODUCER, attributes: ORDERS_TOPIC },
    async (span) => {
      await work(shop, 3);
      shop.untilClosing(confirm(shop, order, span.spanContext()));
    },
  );
  return 201;
}

async function reserve(shop: Shop, products: Product[]): Promise<number> {
  const log = shop.logs.inventory;
  for (const { sku, name } of products) {
    const left = (shop.stock.get(sku) ?? between(4, 40)) - 1;
    const duration_ms = await shop.tracing.query(
      'inventory',
      'UPDATE stock',
      'UPDATE stock SET units = units - 1 WHERE sku = $1',
      () => work(shop, 6),
    );
    if (left < 0) {
      log.warn(`${name} is out of stock, reordering`, { sku });
      shop.stock.set(sku, between(30, 60));
      return 409;
    }
    shop.stock.set(sku, left);
    log.debug('stock reserved', { sku, left, duration_ms });
    if (left === 3) log.warn(`${name} is running low`, { sku, left });
  }
  return 201;
}

async function charge(shop: Shop, { id, total, currency, method }: Order): Promise<number> {
  const log = shop.logs.payments.child({
    order: { id },
    amount: total,
    currency,
    method,
  });
  const askGateway = () =>
    shop.tracing.span('payments', 'POST', { kind: SpanKind.CLIENT, attributes: GATEWAY }, async (span) => {
      if (method === 'card' && gatewayIsDown(shop)) {
        await setTimeout(GATEWAY_TIMEOUT_MS, undefined, { signal: shop.closing });
        throw new GatewayTimeoutError(`no answer from the card gateway within ${GATEWAY_TIMEOUT_MS} ms`);
      }
      span.setAttribute('http.response.status_code', 200);
      return work(shop, 180);
    });
  let duration_ms: number | undefined;
  for (let attempt = 1; duration_ms === undefined; attempt++) {
    try {
      duration_ms = await askGateway();
    } catch (error) {
      shop.closing.throwIfAborted();
      if (attempt === GATEWAY_ATTEMPTS) {
        log.error('payment failed', error, { attempt });
        throw error;
      }
      log.warn('gateway timeout, retrying', { attempt, duration_ms: GATEWAY_TIMEOUT_MS });
    }
  }
  const declined = chance(0.08);
  if (declined)
    log.warn('card declined', { reason: pick(['insufficient_funds', 'expired_card']), duration_ms });
  else log.info('payment captured', { duration_ms });
  return declined ? 402 : 201;
}

/** The mailer reads the order from the queue, in a trace of its own that links to the order's. */
async function confirm(shop: Shop, { id }: Order, sent: SpanContext): Promise<void> {
  await work(shop, 30);
  const options = {
    kind: SpanKind.CONSUMER,
    root: true,
    attributes: ORDERS_TOPIC,
    links: [{ context: sent }],
  };
  const send = async (): Promise<void> => {
    const attributes = { order: { id }, template: 'order-confirmation', duration_ms: await work(shop, 40) };
    if (!chance(0.04)) return shop.logs.mailer.info('confirmation sent', attributes);
    const error = new Error('connection reset by the mail relay');
    shop.logs.mailer.error('mail not sent', error, attributes);
    throw error;
  };
  await shop.tracing.span('mailer', 'process orders', options, send).catch(() => {});
}
