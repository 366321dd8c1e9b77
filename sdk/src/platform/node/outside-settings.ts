import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import type { Outside, Written } from '@lanner/protocol/settings';
import { SETTING_KEYS } from '@lanner/protocol/settings';
import { readSettingsFile } from './settings-file.ts';

const FILE_NAMES = ['lanner.toml', 'lanner.cfg'];
const PATH_KEYS = ['path', 'checkpoint_path'];

/** The settings from `LANNER_*` variables and, below them, from the settings file. */
export function readOutsideSettings(): Outside {
  const { env } = process;
  const file = env.LANNER_CONFIG || FILE_NAMES.find(isThere);
  const settings = file ? fromFile(resolve(file)) : new Map<string, Written>();
  // OpenTelemetry's variables are variables too, so they win over the file.
  if (env.OTEL_EXPORTER_OTLP_LOGS_ENDPOINT?.trim() || env.OTEL_EXPORTER_OTLP_ENDPOINT?.trim()) {
    settings.delete('endpoint');
  }
  for (const key of SETTING_KEYS) {
    const origin = `LANNER_${key.toUpperCase()}`;
    const text = env[origin]?.trim();
    if (text) settings.set(key, { origin, text });
  }
  return settings;
}

function isThere(path: string): boolean {
  try {
    return existsSync(path);
  } catch {
    // Under Node's permission model, even asking may be forbidden.
    return false;
  }
}

/** A path in a file counts from that file's folder. */
function fromFile(file: string): Map<string, Written> {
  const settings = readSettingsFile(file);
  for (const [key, { origin, text }] of settings) {
    if (!PATH_KEYS.includes(key)) continue;
    const path = text.replace(/^~(?=$|[/\\])/, () => homedir());
    settings.set(key, { origin, text: resolve(dirname(file), path) });
  }
  return settings;
}
