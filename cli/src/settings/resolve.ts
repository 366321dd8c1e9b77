import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Log, Target } from '@lanner/collector';
import { keyOf, SETTING_KEYS } from '@lanner/protocol/settings';
import { DEFAULTS, type Definition, SETTINGS, type Settings } from './definitions.ts';
import { readSettingsFile, type SettingsFile } from './file.ts';
import { flagOf, likelyMeant, VARIABLE_PREFIX, variableOf } from './names.ts';
import { variablesIn } from './target-keys.ts';
import { resolveTargets } from './targets.ts';
import { UsageError } from './usage-error.ts';

export interface Sources {
  /** By setting name. */
  flags: Map<string, string>;
  configFile: string | undefined;
  env: Record<string, string | undefined>;
  folder: string;
  /** For a command that forwards nothing, and so needs none of the targets' secrets. */
  withoutTargets?: boolean;
}

export interface ResolvedSettings extends Settings {
  /** Those of `forward`, and those that the file describes. */
  targets: Target[];
}

/** A value as it was written, and where. */
interface Given {
  name: string;
  text: string;
  origin: string;
  folder: string;
}

export const NO_FILE: SettingsFile = { values: [], targets: [], sdk: {} };

const NAMES = Object.keys(SETTINGS);
const FILE_NAMES = ['lanner.toml', 'lanner.cfg'];

/** The SDK reads the same file. It checks its own keys. */
const SDK_KEYS = SETTING_KEYS.filter((key) => !NAMES.map(keyOf).includes(key));

/** Not settings of the server: the SDK's and the clients' variables may well be set in the same shell. */
const OTHER_VARIABLES = ['config', 'inbox', ...SDK_KEYS].map(variableOf);

/** Flags win over variables, variables over the file, and the file over the defaults. All of them are checked. */
export async function resolveSettings(sources: Sources, log: Log): Promise<ResolvedSettings> {
  const { flags, folder, env } = sources;
  const path = findFile(sources, log);
  const file = path ? await readSettingsFile(path) : NO_FILE;
  const given = [
    ...fromFile(file, path),
    ...fromVariables(sources, variablesIn(file.targets), log),
    ...[...flags].map(([name, text]) => ({ name, text, origin: flagOf(name), folder })),
  ];
  const settings = { ...DEFAULTS, ...Object.fromEntries(given.map((each) => [each.name, parse(each)])) };
  const { forward: urls, streamSize } = settings;
  const tables = sources.withoutTargets ? [] : file.targets;
  return {
    ...settings,
    targets: resolveTargets({ urls, tables, path, folder: dirname(path), env, streamSize }),
  };
}

function parse({ name, text, origin, folder }: Given): unknown {
  const definition: Definition<unknown> = SETTINGS[name as keyof Settings];
  const value = text.trim() ? definition.parse(text.trim(), folder) : undefined;
  if (value !== undefined) return value;
  const found = definition.secret ? '' : `, but is ${JSON.stringify(text)}`;
  throw new UsageError(`${origin} must be ${definition.expected}${found}.`);
}

function fromVariables({ env, folder }: Sources, referredTo: string[], log: Log): Given[] {
  return Object.entries(env).flatMap(([variable, text]) => {
    // An empty variable is an unset one, as it is to Compose and to OpenTelemetry.
    if (!variable.startsWith(VARIABLE_PREFIX) || !text || OTHER_VARIABLES.includes(variable)) return [];
    const name = NAMES.find((each) => variableOf(each) === variable);
    if (name) return [{ name, text, origin: variable, folder }];
    if (referredTo.includes(variable)) return [];
    const meant = likelyMeant(variable, [...NAMES.map(variableOf), ...OTHER_VARIABLES]);
    // Other tools add variables of their own to the prefix, as Kubernetes does for a service named lanner.
    // But a slip, or a token that would guard nothing, must not pass as a warning.
    if (meant || variable.endsWith('_TOKEN')) throw unknownSetting(variable, meant);
    log.warn(`${variable} is not a setting, and is ignored.`);
    return [];
  });
}

/** Empty when there is none. */
export function findFile({ configFile, env, folder }: Omit<Sources, 'flags'>, log: Log): string {
  const chosen = configFile || env.LANNER_CONFIG;
  const paths = chosen
    ? [resolve(folder, chosen)]
    : FILE_NAMES.map((name) => resolve(folder, name)).filter(existsSync);
  const [path = '', ignored] = paths;
  if (ignored) log.warn(`Reading ${path} and ignoring ${ignored}. Keep one of them.`);
  return path;
}

function fromFile({ values }: SettingsFile, path: string): Given[] {
  const seen = new Set<string>();
  return values.flatMap(([key, text]) => {
    const origin = `${key} in ${path}`;
    const name = NAMES.find((each) => keyOf(each) === keyOf(key));
    if (SDK_KEYS.includes(keyOf(key))) return [];
    if (!name) throw unknownSetting(origin, likelyMeant(keyOf(key), [...NAMES.map(keyOf), ...SDK_KEYS]));
    if (seen.has(name)) throw new UsageError(`${origin} is set twice. Keep one.`);
    seen.add(name);
    return text === '' ? [] : [{ name, text, origin, folder: dirname(path) }];
  });
}

function unknownSetting(origin: string, meant: string | undefined): UsageError {
  const advice = meant ? `Did you mean ${meant}?` : '"lanner up --help" lists the settings.';
  return new UsageError(`${origin} is not a setting. ${advice}`);
}
