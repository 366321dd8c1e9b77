import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { COMMAND } from './command.js';

/** Node's flags for a program that takes its output for a terminal. A real one needs `atTerminal`. */
export const AS_TERMINAL = [
  '--import',
  'data:text/javascript,Object.assign(process.stdout,{isTTY:true,hasColors:()=>false})',
];

/** Runs a shell line at a real terminal, which needs `script`. In it, `"$NODE" "$COMMAND"` talks to `lanner`. */
export function atTerminal(sandbox, lanner, line) {
  const env = { NODE: process.execPath, COMMAND, LANNER_URL: lanner.url, SHELL: '/bin/sh' };
  return sandbox.run('script', ['-qec', line, '/dev/null'], { env });
}

/** The variables that make a script the user's browser, on Linux, and the addresses that it was asked to open. */
export function fakeBrowser(folder) {
  const [script, notes] = [join(folder, 'browser'), join(folder, 'opened')];
  writeFileSync(script, `#!/bin/sh\necho "$1" >> "${notes}"\n`, { mode: 0o755 });
  return {
    env: {
      BROWSER: 'browser',
      PATH: `${folder}:${process.env.PATH}`,
      DISPLAY: '',
      WAYLAND_DISPLAY: '',
      XDG_CURRENT_DESKTOP: 'X-Generic',
    },
    opened: () => (existsSync(notes) ? readFileSync(notes, 'utf8').trim().split('\n') : []),
  };
}
