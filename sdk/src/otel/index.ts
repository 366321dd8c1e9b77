export type { ReadableRecord } from '../export/readable-record.ts';
export type { Stats } from '../record/stats.ts';
export { LannerLogRecordProcessor, type ProcessorOptions } from './processor.ts';
