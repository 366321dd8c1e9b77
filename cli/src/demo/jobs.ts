/** The shop's background jobs, which report their progress as checkpoints. */

import { setTimeout } from 'node:timers/promises';
import { PRODUCTS } from './catalogue.ts';
import { between } from './dice.ts';
import type { Shop } from './services.ts';

const STEP_MS = 4000;
const REST_MS = 20_000;

/** `report` keeps nothing on disk, so the demo leaves no files behind. */
export async function countStock({ logs: { inventory, mailer }, stock, closing }: Shop): Promise<never> {
  mailer.report('newsletter', { recipients: between(300, 400) }, { note: 'sent this morning' });
  for (; ; await setTimeout(REST_MS, undefined, { signal: closing })) {
    const counted: Record<string, number> = {};
    for (const [number, { sku, name }] of PRODUCTS.entries()) {
      const progress = Math.round((number / PRODUCTS.length) * 100);
      inventory.report('stock count', counted, {
        status: 'IN_PROGRESS',
        progress,
        note: `counting: ${name}`,
      });
      await setTimeout(STEP_MS, undefined, { signal: closing });
      counted[sku] = stock.get(sku) ?? 0;
    }
    inventory.report('stock count', counted, { progress: 100, note: 'all products counted' });
  }
}
