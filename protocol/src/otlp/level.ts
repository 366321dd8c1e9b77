import type { Level } from '../api/types.ts';

/** In order of severity. A level's index here is its rank. */
export const LEVELS: readonly Level[] = ['trace', 'debug', 'info', 'warn', 'error', 'fatal'];

/** The level of a record that gives none. */
export const DEFAULT_RANK = LEVELS.indexOf('info');

/** What logging libraries and syslog call each level. Stored level counts depend on this list. */
const NAMES_BY_RANK = [
  'trace trc finest verbose silly',
  'debug dbg fine finer',
  'info inf information informational notice',
  'warn wrn warning',
  'error err severe',
  'fatal ftl critical crit alert emerg emergency panic',
];

const RANKS = new Map(NAMES_BY_RANK.flatMap((names, rank) => names.split(' ').map((name) => [name, rank])));

export const LEVEL_NAMES = [...RANKS.keys()];

/** Understands any case, and OpenTelemetry's finer steps such as `WARN2`. */
export function rankOfName(name: string): number | undefined {
  return RANKS.get(
    name
      .trim()
      .toLowerCase()
      .replace(/[2-4]$/, ''),
  );
}

/** https://opentelemetry.io/docs/specs/otel/logs/data-model/#field-severitynumber */
export function rankOfNumber(severityNumber: number): number | undefined {
  return severityNumber >= 1 && severityNumber <= 24 ? (severityNumber - 1) >> 2 : undefined;
}

export function rankOfSeverity(severityNumber: number, severityText: string): number | undefined {
  return rankOfNumber(severityNumber) ?? rankOfName(severityText);
}
