import { setTimeout } from 'node:timers/promises';
import type { TableStep } from '@lanner/protocol/api-types';
import { Api, ClientError, type Parameters } from '../client/api.ts';
import { formatCount } from '../output/format.ts';
import { Progress } from '../output/progress.ts';
import { COUNT, exported, type SearchFlags, searchOf, signalOf } from '../output/search.ts';
import { print, write } from '../output/stdout.ts';
import { oneOf, read } from '../settings/kinds.ts';
import { UsageError } from '../settings/usage-error.ts';
import { stopSignal } from '../system/stop-signal.ts';
import { printable, printNote } from '../system/terminal.ts';

export interface ExportFlags extends SearchFlags {
  table?: string;
  follow?: boolean;
}

const FOLLOW_MS = 500;

export async function exportRecords(words: string[], flags: ExportFlags): Promise<void> {
  const format = read(oneOf(['json', 'csv', 'otlp']), flags.format, '--format');
  const limit = read(COUNT, flags.limit, '--limit');
  const search = searchOf(words, flags);
  if (flags.table !== undefined && (format || limit))
    throw new UsageError('--table takes neither --format nor --limit.');
  if (flags.table !== undefined && signalOf(flags) !== 'logs')
    throw new UsageError('--table is for logs. Export spans with --format csv, and load that.');
  if (flags.follow && flags.table === undefined)
    throw new UsageError('--follow is for --table. "lanner tail" prints records as they arrive.');
  const api = await Api.find(flags);
  if (flags.table !== undefined)
    return fillTable(api, { ...search, table: flags.table }, flags.follow ?? false);
  const terminal = process.stdout.isTTY ? new TextDecoder() : undefined;
  for await (const bytes of exported(api, { ...search, format, limit }))
    await write(terminal ? printable(terminal.decode(bytes, { stream: true }).replaceAll('\r', '')) : bytes);
}

/** Lanner does the writing, a step for each request. A step may be repeated, so a restart loses and doubles nothing. */
async function fillTable(api: Api, request: Parameters, follows: boolean): Promise<void> {
  const stopping = stopSignal();
  let rows = 0;
  let step: TableStep | undefined;
  let hasCaughtUp = false;
  let isLost = false;
  const progress = new Progress(() => ({ share: undefined, count: rows }));
  try {
    while (!stopping.aborted) {
      const init = {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ cursor: step?.cursor }),
      };
      const next = await api.get<TableStep>('tables', request, init).catch((error) => {
        if (!follows || !step || !(error instanceof ClientError && error.mayPass)) throw error;
        if (!isLost) progress.above(() => printNote('Lanner is away. Waiting for it.'));
      });
      isLost = !next;
      step = next ?? step;
      rows += next?.added ?? 0;
      if (next && !next.isCurrent) continue;
      if (next && !hasCaughtUp) {
        progress.end();
        await print([
          `${next.table} has ${formatCount(rows, 'row')}. ${follows ? 'Keeping it current until Ctrl-C. ' : ''}"lanner status" shows how to connect.`,
        ]);
        hasCaughtUp = true;
      }
      if (!follows) return;
      await setTimeout(FOLLOW_MS, undefined, { signal: stopping }).catch(() => {});
    }
    if (!hasCaughtUp)
      throw new ClientError(`Stopped after ${formatCount(rows, 'row')}. The table is not complete.`);
  } finally {
    progress.end();
  }
}
