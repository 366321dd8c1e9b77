import type { Checkpoint, CheckpointsResponse } from '@lanner/protocol/api-types';
import { Api } from '../client/api.ts';
import type { ConnectionFlags } from '../client/connection.ts';
import { columns, formatLocalTime } from '../output/format.ts';
import { RECORD_FORMATS } from '../output/records.ts';
import { print } from '../output/stdout.ts';
import { printRows } from '../output/table.ts';
import { oneOf, read } from '../settings/kinds.ts';

const NAMES = ['service', 'name', 'status', 'progress', 'updatedAt', 'note'];

export async function checkpoints(
  name: string | undefined,
  flags: ConnectionFlags & { service?: string; format?: string },
): Promise<void> {
  const format = read(oneOf(RECORD_FORMATS), flags.format, '--format') ?? 'text';
  const api = await Api.find(flags);
  const all: Checkpoint[] = [];
  const selection = { service: flags.service, name, data: format === 'json' };
  for (let cursor: string | null = ''; cursor !== null; ) {
    const page: CheckpointsResponse = await api.get('checkpoints', { ...selection, cursor });
    if (format === 'json') await print(page.checkpoints.map((checkpoint) => JSON.stringify(checkpoint)));
    else all.push(...page.checkpoints);
    cursor = page.next;
  }
  if (format === 'json') return;
  const rows = all.map(({ service, name, status, progress, updatedAt, note }) => ({
    service,
    name,
    status,
    progress,
    updatedAt,
    note,
  }));
  const cellsOf = ({ service, name, status, progress, updatedAt, note }: (typeof rows)[number]): string[] => {
    const updated = formatLocalTime(Date.parse(updatedAt)).slice(0, -4);
    return [service, name, status, progress === null ? '' : `${Math.floor(progress)}%`, updated, note ?? ''];
  };
  await printRows(format, NAMES, rows, () =>
    rows.length > 0
      ? columns([['SERVICE', 'NAME', 'STATUS', 'PROGRESS', 'UPDATED', 'NOTE'], ...rows.map(cellsOf)], [3])
      : [
          name || flags.service
            ? 'No checkpoint matches. "lanner checkpoints" lists them all.'
            : 'There are no checkpoints. A program saves one with log.save().',
        ],
  );
}
