// The browser build's entry point in place of src/otel/index.ts.

import { nodeBuild } from '../platform/browser/node-build.ts';
import { LannerLogRecordProcessor as PageProcessor } from './index.ts';

export * from './index.ts';

const own = { LannerLogRecordProcessor: PageProcessor };
export const { LannerLogRecordProcessor } = nodeBuild<typeof own>() ?? own;
