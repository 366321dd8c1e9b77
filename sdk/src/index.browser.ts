// The browser build's entry point in place of src/index.ts.
import { Logger as PageLogger, Runner as PageRunner } from './index.ts';
import { nodeBuild } from './platform/browser/node-build.ts';

export * from './index.ts';

const own = { Logger: PageLogger, Runner: PageRunner };
export const { Logger, Runner } = nodeBuild<typeof own>() ?? own;
