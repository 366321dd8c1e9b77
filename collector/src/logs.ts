/** What a client shares with the collector: OTLP's wire format, levels, templates and CSV. It loads no server. */

export { ByteWriter } from './bytes/writer.ts';
export { MAX_NESTING } from './limits.ts';
export { messageOf } from './log.ts';
export { LEVEL_NAMES, LEVELS, rankOfName } from './otlp/level.ts';
export * as tags from './otlp/tags.ts';
export { csvRow, DEFAULT_CSV_COLUMNS } from './query/export/csv.ts';
export { mergeTemplates } from './query/summaries/merge-templates.ts';
export { HOLE, queryFor, templateOf } from './query/summaries/templates.ts';
