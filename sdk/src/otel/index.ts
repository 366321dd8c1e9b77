export type { Stats } from '../stats.ts';
export { LannerLogRecordProcessor, type ProcessorOptions } from './processor.ts';
export type { ReadableRecord } from './readable-record.ts';
