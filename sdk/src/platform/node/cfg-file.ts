import { readFileSync } from 'node:fs';
import { decodeSettings } from '@lanner/protocol/settings';
import { type Cfg, parseCfg } from '../../settings/cfg.ts';

/** Reads and parses a `.cfg` file in UTF-8 or UTF-16. Throws a `SyntaxError` that names the file and the line. */
export function parseCfgFile(path: string | URL): Cfg {
  const text = decodeSettings(readFileSync(path));
  try {
    return parseCfg(text);
  } catch (error) {
    throw new SyntaxError(`${path}: ${(error as Error).message}`);
  }
}
