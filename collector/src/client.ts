/** What a client shares with the collector: templates, times and CSV. It loads no server. */

export { MAX_NESTING } from './limits.ts';
export { parseInstant } from './otlp/time.ts';
export { CSV_COLUMNS, csvRowOfJson } from './query/export/csv.ts';
export { MIN_VARIANTS, mergeTemplates } from './query/summaries/merge-templates.ts';
export { HOLE, queryFor, templateOf } from './query/summaries/templates.ts';
export { messageOf } from './runtime/log.ts';
export { STORED_SIGNALS, type StoredSignal } from './store/signal-description.ts';
