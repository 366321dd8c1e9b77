import type { TraceResponse } from '@lanner/protocol/api-types';
import { Api } from '../client/api.ts';
import type { ConnectionFlags } from '../client/connection.ts';
import { formatUnreadable } from '../output/format.ts';
import { formatRecords } from '../output/records.ts';
import { print, write } from '../output/stdout.ts';
import { waterfallOf } from '../output/waterfall.ts';
import { type Kind, oneOf, read } from '../settings/kinds.ts';
import { printNote } from '../system/terminal.ts';

/** Also as it stands in a `traceparent` header, or in a log line. */
const TRACE_ID: Kind<string> = {
  expected: 'a trace id of 32 hex digits',
  parse: (text) => /^(?:trace_id[=:]|00-)?([\da-f]{16,32})(?:-[\da-f]{16}-[\da-f]{2})?$/i.exec(text)?.[1],
};

export async function trace(
  id: string,
  flags: ConnectionFlags & { format?: string; all?: boolean },
): Promise<void> {
  const format = read(oneOf(['text', 'json']), flags.format, '--format');
  const traceId = read(TRACE_ID, id, 'The id');
  const api = await Api.find(flags);
  const answer = await api.get<TraceResponse>(`traces/${traceId}`);
  if (format === 'json') return print([JSON.stringify(answer)]);
  if (answer.spans.length > 0) await write(waterfallOf(answer, flags.all ?? false));
  else {
    printNote('This trace has log records, and no spans.');
    await write(formatRecords(answer.logs, 'text'));
  }
  if (answer.truncated)
    printNote('The trace is too large to show whole. These are its earliest spans and log records.');
  if (answer.unreadableBlocks) printNote(formatUnreadable(answer.unreadableBlocks));
}
