import type { Cfg } from '../../settings/cfg.ts';

export function parseCfgFile(_path: string | URL): Cfg {
  throw new Error(
    'lanner: parseCfgFile needs a file system, and there is none here; give the text to parseCfg',
  );
}
