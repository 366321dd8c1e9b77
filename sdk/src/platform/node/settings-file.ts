import { readFileSync } from 'node:fs';
import {
  decodeSettings,
  isTable,
  keyOf,
  SDK_SECTION,
  SETTING_KEYS,
  SHARED_SECTIONS,
  settingTextOf,
  type Table,
  type Written,
} from '@lanner/protocol/settings';
import { parseCfg } from '../../settings/cfg.ts';
import { failure } from '../../settings/setting-checks.ts';

/**
 * Reads the SDK's settings from a file that it shares with the server. They stand at the top, under `[lanner]`,
 * or under `[sdk]`, which wins and may hold nothing else.
 */
export function readSettingsFile(path: string): Map<string, Written> {
  const top = parse(path);
  const sections = (name: string) =>
    Object.entries(top).flatMap(([key, value]) =>
      key.toLowerCase() === name && isTable(value) ? [value] : [],
    );
  const shared = [top, ...SHARED_SECTIONS.flatMap(sections)]
    .flatMap((table) => Object.entries(table))
    .filter(([name, value]) => SETTING_KEYS.includes(keyOf(name)) && !isTable(value));
  const own = sections(SDK_SECTION).flatMap((table) => Object.entries(table));
  return new Map([...collect(shared, path), ...collect(own, path)].filter(([, { text }]) => text !== ''));
}

function collect(entries: [string, unknown][], path: string): Map<string, Written> {
  const settings = new Map<string, Written>();
  for (const [name, value] of entries) {
    const key = keyOf(name);
    const origin = `${JSON.stringify(name)} in ${path}`;
    if (!SETTING_KEYS.includes(key)) {
      throw failure(`${origin} is not a setting; those of [sdk] are ${SETTING_KEYS.join(', ')}`);
    }
    if (settings.has(key)) throw failure(`${origin} is set twice; keep one`);
    const text = settingTextOf(value)?.trim();
    if (text === undefined) throw failure(`${origin} must be text, a number, true or false`);
    if (text.includes('\uFFFD')) throw failure(`${origin} is not UTF-8; save the file as UTF-8`);
    settings.set(key, { origin, text });
  }
  return settings;
}

function parse(path: string): Table {
  try {
    const text = decodeSettings(readFileSync(path));
    // The build inlines this module as a function that runs when it is first required.
    return /\.cfg$/i.test(path) ? parseCfg(text) : (require('smol-toml') as Toml).parse(text);
  } catch (error) {
    // The TOML parser goes on to quote the lines around the fault, and those may hold a password.
    const { message, line } = error as Error & { line?: number };
    throw failure(`cannot read ${path}: ${line ? `line ${line}: ` : ''}${message.split('\n')[0]}`);
  }
}

type Toml = { parse(text: string): Table };
