import { once } from 'node:events';
import { Api } from '../client/api.ts';
import type { ConnectionFlags } from '../client/connection.ts';
import { startShop } from '../demo/shop.ts';
import { stopSignal } from '../system/stop-signal.ts';
import { terminalLog } from '../system/terminal.ts';

export async function demo(flags: ConnectionFlags): Promise<void> {
  const api = await Api.find(flags);
  await api.check();
  const probe = await api.fetch('/v1/logs', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: '{}',
  });
  if (probe.status === 401 || probe.status === 403) throw api.refusal(probe.status, undefined);
  const stopping = stopSignal();
  const close = startShop(api.url, api.token);
  terminalLog.info(`The shop is sending to ${api.url}. Stop it with Ctrl-C.`);
  await once(stopping, 'abort');
  await close();
}
