import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, report, runNode } from './run.js';

const packagesIn = (lockFile) => JSON.parse(readFileSync(lockFile, 'utf8')).packages;

/** Compares the lock file with npm's own record of what it put in node_modules. */
export function isInstalled() {
  const record = join(ROOT, 'node_modules', '.package-lock.json');
  if (!existsSync(record)) return false;
  const installed = packagesIn(record);
  return Object.entries(packagesIn(join(ROOT, 'package-lock.json'))).every(
    ([path, { version, optional }]) => {
      if (!path.includes('node_modules/') || (optional && !installed[path])) return true;
      return installed[path] && installed[path].version === version && existsSync(join(ROOT, path));
    },
  );
}

export function install() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    report(`error: Lanner needs Node 20.19 or later, and this is ${process.version}.`);
    process.exit(1);
  }
  if (isInstalled()) return;
  const npm = process.env.npm_execpath;
  if (!npm?.endsWith('npm-cli.js')) {
    report('error: The dependencies are not installed. Run "npm start", or "npm ci" first.');
    process.exit(1);
  }
  report('Installing dependencies (once; about a minute)…');
  // No dependency needs its install script. The flags of an outer "npm pack --dry-run" must not carry over.
  const flags = [
    '--include=dev',
    '--include=optional',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--no-dry-run',
  ];
  runNode('npm ci', [npm, 'ci', ...flags]);
}
