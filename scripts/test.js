// `npm test -- [VITEST ARGUMENTS]`: brings the checkout up to date, then runs the tests.
import { spawnSync } from 'node:child_process';
import { build } from './steps/build.js';
import { install } from './steps/install.js';
import { ROOT } from './steps/run.js';

install();
await build();

const args = ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)];
process.exit(spawnSync(process.execPath, args, { cwd: ROOT, stdio: 'inherit' }).status ?? 1);
