// pino's levels are 10 apart, from 10, and OpenTelemetry's are 4 apart, from 1.

import { MAX_SEVERITY, SEVERITY_BY_THRESHOLD, SILENT, TRACE } from '../record/severity.ts';
import { parseThreshold } from './setting-checks.ts';

/** Levels by name, with numbers on pino's scale, where `info` is 30 and `warn` is 40. */
export type CustomLevels = Readonly<Record<string, number>>;

/** A logger's levels in the form that pino gives them. */
export interface LevelMapping {
  /** The number of each name. */
  values: Record<string, number>;
  /** The name of each number. */
  labels: Record<number, string>;
}

const STANDARD = { trace: 10, debug: 20, info: 30, warn: 40, error: 50, fatal: 60 };

export function severityOfNumber(level: number): number {
  return Math.min(MAX_SEVERITY, Math.max(TRACE, TRACE + Math.floor(((level - 10) * 4) / 10)));
}

export function numberOfSeverity(severity: number): number {
  return severity === SILENT ? Number.POSITIVE_INFINITY : 10 + ((severity - TRACE) * 10) / 4;
}

export function levelMapping(custom: CustomLevels): LevelMapping {
  const values = { ...STANDARD, ...custom };
  const labels = Object.fromEntries(Object.entries(values).map(([name, level]) => [level, name]));
  // Fastify looks `silent` up here, and those who list the levels do not expect it.
  return { values: Object.defineProperty(values, 'silent', { value: Number.POSITIVE_INFINITY }), labels };
}

/** Throws if there is no such level. */
export function severityOfLevel(setting: string, level: unknown, custom: CustomLevels): number {
  const isCustom = typeof level === 'string' && Object.hasOwn(custom, level);
  return isCustom ? severityOfNumber(custom[level]) : parseThreshold(setting, level);
}

/** Of two names for one severity, pino's is given. */
export function levelOfSeverity(severity: number, custom: CustomLevels): string {
  const names = [...Object.keys(STANDARD), ...Object.keys(custom), ...Object.keys(SEVERITY_BY_THRESHOLD)];
  return names.find((name) => severityOfLevel('level', name, custom) === severity) ?? String(severity);
}
