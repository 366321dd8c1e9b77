import { COLUMN } from '../../block/directory.ts';
import { CHECKPOINT_EVENT, readCheckpoint } from '../../checkpoints/event.ts';
import type { SignalDescription } from '../../store/signal-description.ts';
import { decodeHead, peekRank } from './head.ts';
import { jsonRenderer } from './render-json.ts';
import { otlpRenderer } from './render-otlp.ts';
import { restorer } from './restore.ts';
import { shred } from './shred.ts';

export const LOGS_SIGNAL: SignalDescription = {
  name: 'logs',
  schema: 'lanner',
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
  renderers: { json: jsonRenderer, otlp: otlpRenderer },
};
