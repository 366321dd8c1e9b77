// `npm run build [sdk|hal-bridge|command|dashboard]`, and npm's `prepare` step for a tarball or an install from git.
import { build } from './steps/build.js';
import { install, isInstalled } from './steps/install.js';
import { report } from './steps/run.js';

const insideInstall = ['ci', 'install'].includes(process.env.npm_command);

if (insideInstall && !isInstalled()) {
  report('Not building Lanner, because its development dependencies were left out.');
} else {
  install();
  await build(process.argv.slice(2));
}
