// `npm start -- FLAGS`: brings the checkout up to date, then runs `lanner up FLAGS` in this same process.
import { build } from './steps/build.js';
import { install } from './steps/install.js';

install();
await build();

// npm passes a signal on to the shell that runs this script, and some shells then die without passing it further.
const parent = process.ppid;
const watch = setInterval(() => {
  if (process.ppid === parent) return;
  clearInterval(watch);
  process.emit('SIGTERM', 'SIGTERM');
}, 250).unref();

process.argv.splice(2, 0, 'up');
await import('../dist/lanner.js');
