/** Node finds only `.exe` programs on Windows, and npm, yarn and the like are `.cmd` files, which need cmd.exe. */

import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { UsageError } from '../settings/usage-error.ts';

export interface WindowsCommand {
  program: string;
  args: string[];
  env: NodeJS.ProcessEnv;
  isVerbatim: boolean;
}

const USUAL_EXTENSIONS = '.COM;.EXE;.BAT;.CMD';

/** cmd.exe expands `%NAME%` even between quotes, but only once. So the command line reaches it as a variable's value. */
const LINE_VARIABLE = '_LANNER_COMMAND_LINE';

export function commandFor(name: string, args: string[], env: NodeJS.ProcessEnv): WindowsCommand {
  const read = (variable: string) => Object.entries(env).find(([key]) => key.toUpperCase() === variable)?.[1];
  const program = find(name, read('PATH') ?? '', read('PATHEXT') ?? USUAL_EXTENSIONS) ?? name;
  if (!/\.(?:cmd|bat)$/i.test(program) || !isFile(program)) return { program, args, env, isVerbatim: false };
  if (args.some((arg) => /[\r\n]/.test(arg)))
    throw new UsageError(
      `${name} is a batch file, and Windows cannot give one an argument with a line break.`,
    );
  return {
    program: read('COMSPEC') ?? 'cmd.exe',
    args: ['/d', '/v:off', '/s', '/c', `"%${LINE_VARIABLE}%"`],
    env: { ...env, [LINE_VARIABLE]: [`"${program}"`, ...args.map(quoted)].join(' ') },
    isVerbatim: true,
  };
}

/** In cmd.exe's order: the working folder, then the path, and in each folder every extension. */
function find(name: string, path: string, pathExtensions: string): string | undefined {
  const extensions = pathExtensions.toLowerCase().match(/\.(?:com|exe|bat|cmd)\b/g) ?? [];
  const hasExtension = extensions.some((extension) => name.toLowerCase().endsWith(extension));
  const names = hasExtension ? [name] : extensions.map((extension) => name + extension);
  const folders = basename(name) === name ? ['.', ...path.replaceAll('"', '').split(';')] : ['.'];
  return folders.flatMap((folder) => names.map((each) => resolve(folder, each))).find(isFile);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/**
 * A quote is doubled, which keeps cmd.exe inside the quotes both times that it reads the line. The program that
 * gets it in the end halves the backslashes before a quote.
 * https://learn.microsoft.com/cpp/c-language/parsing-c-command-line-arguments
 */
function quoted(arg: string): string {
  if (/^[\w./:@+\\-]+$/.test(arg)) return arg;
  return `"${arg.replace(/\\+(?="|$)/g, '$&$&').replaceAll('"', '""')}"`;
}
