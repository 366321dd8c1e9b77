import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Node's flags for a program that takes its output for a terminal. A real one would need a native module. */
export const AS_TERMINAL = [
  '--import',
  'data:text/javascript,Object.assign(process.stdout,{isTTY:true,hasColors:()=>false})',
];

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
