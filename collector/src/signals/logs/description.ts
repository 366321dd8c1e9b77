import { COLUMN } from '../../block/directory.ts';
import { CHECKPOINT_EVENT, readCheckpoint } from '../../checkpoints/event.ts';
import { DEFAULT_MAX_BYTES } from '../../limits.ts';
import { CSV_COLUMNS } from '../../query/export/csv.ts';
import type { SignalDescription } from '../../store/signal-description.ts';
import { decodeHead, peekRank } from './head.ts';
import { jsonRenderer } from './render-json.ts';
import { restorer } from './restore.ts';
import { shred } from './shred.ts';

export const LOGS_SIGNAL: SignalDescription = {
  name: 'logs',
  listName: 'logs',
  prefix: 'lanner.',
  defaultMaxBytes: DEFAULT_MAX_BYTES.logs,
  textField: 'body',
  builtInFields: new Map([
    ['event', { column: COLUMN.head, path: 'event' }],
    ['scope', { column: COLUMN.scope, path: 'name' }],
    ['trace_id', { column: COLUMN.traceId }],
    ['span_id', { column: COLUMN.spanId }],
  ]),
  shred,
  decodeHead,
  peekRank,
  checkpointReaderFor: (message) => (message.includes(CHECKPOINT_EVENT) ? readCheckpoint : undefined),
  restorer,
  jsonRenderer,
  arrivalMember: 'observedTimeUnixNano',
  csvColumns: CSV_COLUMNS.logs,
  reducers: [],
};
