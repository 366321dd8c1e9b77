import { readFile } from 'node:fs/promises';
import { messageOf } from '@lanner/collector';
import { parse as parseToml, TomlError } from 'smol-toml';
import { decodeSettings } from '../../../sdk/src/setting-text.ts';
import { UsageError } from './usage-error.ts';

/** Settings stand before any section or in `[lanner]`. */
const OWN_SECTIONS = ['', 'lanner'];
const SDK_SECTION = 'sdk';

/** Reads a TOML or `.cfg` settings file into keys as written, with their values as text. */
export async function readSettingsFile(path: string): Promise<[string, string][]> {
  let top: Record<string, unknown>;
  try {
    const text = decodeSettings(await readFile(path));
    top = /\.cfg$/i.test(path) ? (await import('@lanner/sdk')).parseCfg(text) : parseToml(text);
  } catch (error) {
    throw new UsageError(`Cannot read ${path}: ${explain(error)}`);
  }
  return Object.entries(top).flatMap(([key, value]): [string, string][] => {
    if (!isSection(value)) return [[key, textOf(value, key, path)]];
    if (key.toLowerCase() === SDK_SECTION) return [];
    if (OWN_SECTIONS.includes(key.toLowerCase())) {
      return Object.entries(value).map(([name, each]) => [name, textOf(each, name, path)]);
    }
    throw new UsageError(
      `${path} has the unknown section [${key}]. Put settings at the top, or under [lanner].`,
    );
  });
}

function isSection(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

function textOf(value: unknown, key: string, path: string): string {
  const parts: unknown[] = Array.isArray(value) ? value : [value];
  if (parts.some((part) => typeof part === 'object')) {
    throw new UsageError(`${key} in ${path} must be text, a number, true or false.`);
  }
  const text = parts.join(' ');
  if (!text.includes('\uFFFD')) return text;
  throw new UsageError(`${key} in ${path} has characters that are not UTF-8. Save the file as UTF-8.`);
}

/** The parser's own message quotes the lines around the fault, and those may hold a password. */
function explain(error: unknown): string {
  if (!(error instanceof TomlError)) return messageOf(error);
  return `line ${error.line}, column ${error.column}: ${error.message.split('\n')[0].replace(/^Invalid TOML document: /, '')}`;
}
