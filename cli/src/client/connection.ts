/** How a client command finds Lanner. */

import { dirname } from 'node:path';
import type { Log } from '@lanner/collector';
import { keyOf } from '@lanner/protocol/settings';
import type { Command } from 'commander';
import { announcedUrl, announcementIn } from '../instance/announcement.ts';
import { DEFAULTS } from '../settings/definitions.ts';
import { readSettingsFile, textOf } from '../settings/file.ts';
import { flagOf, variableOf } from '../settings/names.ts';
import { findFile, NO_FILE } from '../settings/resolve.ts';
import { UsageError } from '../settings/usage-error.ts';
import { parsePath } from '../settings/values.ts';

export interface ConnectionFlags {
  url?: string;
  token?: string;
  data?: string;
  config?: string;
}

export interface Connection {
  /** As the user has given it. */
  url: string | undefined;
  token: string | undefined;
  data: string;
  /** The address of the local instance, if one runs now. */
  findLocal(): string | undefined;
}

export function withConnectionFlags(command: Command): Command {
  return command
    .optionsGroup('Finding Lanner:')
    .option('--url <url>', "the dashboard's address (default: the local instance) [LANNER_URL]")
    .option('--token <token>', 'for an instance that asks for one [LANNER_TOKEN]')
    .option('--data <dir>', "the local instance's data folder [LANNER_DATA]")
    .option('--config <file>', 'read those three from this file [LANNER_CONFIG]');
}

/** Flags win over variables, and those over the settings file. The server's own settings are not looked at. */
export async function resolveConnection(flags: ConnectionFlags, log: Log): Promise<Connection> {
  const { env } = process;
  const path = findFile({ configFile: flags.config, env, folder: process.cwd() }, log);
  const file = path ? await readSettingsFile(path) : NO_FILE;
  const inFile = new Map(
    [...file.values, ...Object.entries(file.sdk)].map(([key, value]) => [keyOf(key), value]),
  );
  const setting = (name: 'url' | 'token' | 'data') => {
    const origin = `${name} in ${path}`;
    return [
      { text: flags[name], origin: flagOf(name), folder: process.cwd() },
      { text: env[variableOf(name)], origin: variableOf(name), folder: process.cwd() },
      { text: textOf(inFile.get(name) ?? '', origin), origin, folder: dirname(path) },
    ].flatMap(({ text, ...place }) => (text?.trim() ? { text: text.trim(), ...place } : []))[0];
  };
  const [url, token, folder] = [setting('url'), setting('token'), setting('data')];
  if (url && !(/^https?:\/\/[^@?#]+$/i.test(url.text) && URL.canParse(url.text)))
    throw new UsageError(
      `${url.origin} must be an address such as http://localhost:5678, without a password or a query.`,
    );
  if (token && !/^[!-~]+$/.test(token.text))
    throw new UsageError(
      `${token.origin} has characters that no token has. Give it without spaces, as Lanner prints it.`,
    );
  const data = folder ? parsePath(folder.text, folder.folder) : DEFAULTS.data;
  return {
    url: url?.text.replace(/\/+$/, ''),
    // The local instance's own token goes nowhere else.
    token: token?.text ?? (url ? undefined : announcementIn(data)?.tokens?.admin),
    data,
    findLocal: () => announcedUrl(data),
  };
}
