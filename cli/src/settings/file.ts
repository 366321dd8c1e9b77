import { readFile } from 'node:fs/promises';
import { messageOf } from '@lanner/collector';
import {
  decodeSettings,
  isTable,
  SDK_SECTION,
  SHARED_SECTIONS,
  settingTextOf,
  type Table,
} from '@lanner/protocol/settings';
import { parse as parseToml, TomlError } from 'smol-toml';
import { type TargetTable, takeTargets } from './target-tables.ts';
import { UsageError } from './usage-error.ts';

export interface SettingsFile {
  /** Keys as written, with their values as text. */
  values: [string, string][];
  targets: TargetTable[];
  /** What stands under `[sdk]`. */
  sdk: Table;
}

/** Reads a TOML or `.cfg` settings file. */
export async function readSettingsFile(path: string): Promise<SettingsFile> {
  const top = await readTables(path);
  const entries = Object.entries(top).flatMap(([key, value]): [string, unknown][] => {
    if (isTable(value) && key.toLowerCase() === SDK_SECTION) return [];
    return isTable(value) && SHARED_SECTIONS.includes(key.toLowerCase())
      ? Object.entries(value)
      : [[key, value]];
  });
  const { targets, rest } = takeTargets(entries, path);
  const values = rest.map(([key, value]): [string, string] => {
    if (!isTable(value)) return [key, textOf(value, `${key} in ${path}`)];
    throw new UsageError(
      `${path} has the unknown section [${key}]. Put settings at the top or under [lanner], and targets under [forward.NAME].`,
    );
  });
  const sdk = Object.entries(top).find(([key]) => key.toLowerCase() === SDK_SECTION)?.[1];
  return { values, targets, sdk: isTable(sdk) ? sdk : {} };
}

/** Any TOML or `.cfg` file, by its name's ending. */
export async function readTables(path: string): Promise<Table> {
  try {
    const text = decodeSettings(await readFile(path));
    return /\.cfg$/i.test(path) ? (await import('@lanner/sdk')).parseCfg(text) : parseToml(text);
  } catch (error) {
    throw new UsageError(`Cannot read ${path}: ${explain(error)}`);
  }
}

export function textOf(value: unknown, origin: string): string {
  const text = settingTextOf(value);
  if (text === undefined) throw new UsageError(`${origin} must be text, a number, true or false.`);
  if (!text.includes('\uFFFD')) return text;
  throw new UsageError(`${origin} has characters that are not UTF-8. Save the file as UTF-8.`);
}

/** The parser's own message quotes the lines around the fault, and those may hold a password. */
function explain(error: unknown): string {
  if (!(error instanceof TomlError)) return messageOf(error);
  const fault = error.message.split('\n')[0].replace(/^Invalid TOML document: /, '');
  const advice = /numeric literal|invalid (?:value|number)/.test(fault)
    ? '. Text, such as "7d", needs quotes'
    : '';
  return `line ${error.line}, column ${error.column}: ${fault}${advice}`;
}
