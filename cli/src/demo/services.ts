/** The services behind the demo shop's storefront. */

import { setTimeout } from 'node:timers/promises';
import type { Logger } from '@lanner/sdk';
import type { Product } from './catalogue.ts';
import { between, chance, pick } from './dice.ts';
import { inSpan } from './tracing.ts';

export interface Shop {
  logs: Record<'storefront' | 'checkout' | 'inventory' | 'payments' | 'mailer', Logger>;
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
}

class GatewayTimeoutError extends Error {
  override name = 'GatewayTimeoutError';
}

const GATEWAY_TIMEOUT_MS = 1500;
const GATEWAY_ATTEMPTS = 2;

/** Takes about `typicalMs`, now and then much longer, and returns how long. */
export async function work(shop: Shop, typicalMs: number): Promise<number> {
  const ms = Math.round(typicalMs * (0.5 + Math.random() + (chance(0.04) ? between(3, 8) : 0)) * 10) / 10;
  await setTimeout(ms, undefined, { signal: shop.closing });
  return ms;
}

/** The card gateway has a bad quarter of a minute soon after opening, and every two minutes from then on. */
function gatewayIsDown({ openedAt }: Shop): boolean {
  const second = ((Date.now() - openedAt) / 1000) % 120;
  return second < 4 || (second > 30 && second < 45);
}

/** Returns the HTTP status that the storefront answers with. */
export async function checkOut(shop: Shop, userId: number, products: Product[]): Promise<number> {
  const total = Math.round(products.reduce((sum, { price }) => sum + price, 0) * 100) / 100;
  const order = { id: ++shop.lastOrderId, total, currency: 'EUR', skus: products.map(({ sku }) => sku) };
  const log = shop.logs.checkout.child({ user_id: userId, order });
  log.info('checkout started');
  if (!(await inSpan(() => reserve(shop, products)))) {
    log.warn('order rejected: an item is out of stock');
    return 409;
  }
  try {
    if (!(await inSpan(() => charge(shop, order)))) {
      log.info('order waits for another card');
      return 402;
    }
  } catch (error) {
    shop.closing.throwIfAborted();
    log.error('order failed', new Error(`could not take payment for order ${order.id}`, { cause: error }));
    return 502;
  }
  log.info('order placed');
  await inSpan(() => confirm(shop, order));
  return 201;
}

async function reserve(shop: Shop, products: Product[]): Promise<boolean> {
  const log = shop.logs.inventory;
  for (const { sku, name } of products) {
    const left = (shop.stock.get(sku) ?? between(4, 40)) - 1;
    const duration_ms = await work(shop, 6);
    if (left < 0) {
      log.warn(`${name} is out of stock, reordering`, { sku });
      shop.stock.set(sku, between(30, 60));
      return false;
    }
    shop.stock.set(sku, left);
    log.debug('stock reserved', { sku, left, duration_ms });
    if (left === 3) log.warn(`${name} is running low`, { sku, left });
  }
  return true;
}

async function charge(shop: Shop, { id, total, currency }: Order): Promise<boolean> {
  const log = shop.logs.payments.child({
    order: { id },
    amount: total,
    currency,
    method: pick(['card', 'card', 'wallet']),
  });
  for (let attempt = 1; gatewayIsDown(shop); attempt++) {
    await setTimeout(GATEWAY_TIMEOUT_MS, undefined, { signal: shop.closing });
    const error = new GatewayTimeoutError(`no answer from the card gateway within ${GATEWAY_TIMEOUT_MS} ms`);
    if (attempt === GATEWAY_ATTEMPTS) {
      log.error('payment failed', error, { attempt });
      throw error;
    }
    log.warn('gateway timeout, retrying', { attempt, duration_ms: GATEWAY_TIMEOUT_MS });
  }
  const duration_ms = await work(shop, 180);
  const declined = chance(0.08);
  if (declined)
    log.warn('card declined', { reason: pick(['insufficient_funds', 'expired_card']), duration_ms });
  else log.info('payment captured', { duration_ms });
  return !declined;
}

async function confirm(shop: Shop, { id }: Order): Promise<void> {
  const attributes = { order: { id }, template: 'order-confirmation', duration_ms: await work(shop, 40) };
  if (chance(0.04))
    shop.logs.mailer.error('mail not sent', new Error('connection reset by the mail relay'), attributes);
  else shop.logs.mailer.info('confirmation sent', attributes);
}
