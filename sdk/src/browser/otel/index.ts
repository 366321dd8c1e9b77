// The browser build's entry point in place of src/otel/index.ts.
import { LannerLogRecordProcessor as PageProcessor } from '../../otel/index.ts';
import { nodeBuild } from '../node-build.ts';

export * from '../../otel/index.ts';

const own = { LannerLogRecordProcessor: PageProcessor };
export const { LannerLogRecordProcessor } = nodeBuild<typeof own>() ?? own;
