import type { BuiltInField } from '../../block/codec.ts';
import { COLUMN } from '../../block/directory.ts';
import { DEFAULT_MAX_BYTES } from '../../limits.ts';
import { CSV_COLUMNS } from '../../query/export/csv.ts';
import type { SignalDescription } from '../../store/signal-description.ts';
import { CALLS } from './calls.ts';
import { OWN } from './columns.ts';
import { DURATION_CELLS } from './durations.ts';
import { decodeHead } from './head.ts';
import { BEST_TRACES, TRACE_PARTS } from './list-traces.ts';
import { decodeMessage } from './messages.ts';
import { jsonRenderer } from './render-json.ts';
import { restorer } from './restore.ts';
import { shred } from './shred.ts';

const FIELDS: Record<string, BuiltInField> = {
  [OWN.name]: {},
  [OWN.parentId]: {},
  [OWN.statusMessage]: {},
  [OWN.traceState]: {},
  kind: { column: COLUMN.head, path: 'kind' },
  status: { column: COLUMN.head, path: 'status' },
  duration: { column: COLUMN.otherTimes },
  scope: { column: COLUMN.scope, path: 'name' },
  trace_id: { column: COLUMN.traceId },
  span_id: { column: COLUMN.spanId },
};

export const TRACES_SIGNAL: SignalDescription = {
  name: 'traces',
  listName: 'spans',
  prefix: 'lanner.traces_',
  defaultMaxBytes: DEFAULT_MAX_BYTES.traces,
  textField: OWN.name,
  builtInFields: new Map(
    Object.entries(FIELDS).map(([name, field]) => [name, { ...field, hidesAttribute: true }]),
  ),
  shred,
  decodeHead,
  decodeMessage,
  // The status is a span's last field, so there is no quick look at it.
  peekRank: () => undefined,
  restorer,
  jsonRenderer,
  arrivalMember: 'startTimeUnixNano',
  csvColumns: CSV_COLUMNS.traces,
  reducers: [BEST_TRACES, TRACE_PARTS, DURATION_CELLS, CALLS],
};
