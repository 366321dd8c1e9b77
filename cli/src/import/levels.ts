import { LEVEL_NAMES, LEVELS, rankOfName } from '@lanner/collector/logs';

/** What some formats call a level, beyond the names that Lanner itself knows. */
const MORE_NAMES = new Map(
  Object.entries({
    dpanic: 21,
    excp: 17,
    exception: 17,
    bug: 17,
    eror: 17,
    erro: 17,
    debu: 5,
    dbug: 5,
    fata: 21,
    success: 9,
    ok: 9,
    http: 9,
    config: 9,
    log: 9,
  }),
);

const SYSLOG_NAMES = ['emerg', 'alert', 'crit', 'err', 'warning', 'notice', 'info', 'debug'];

/** Every word that may stand for a level in a line of text. */
export const LEVEL_WORDS = [...LEVEL_NAMES, ...MORE_NAMES.keys()].filter(
  (word) => !['ok', 'http', 'bug'].includes(word),
);

const known = new Map<string, number | undefined>();

/** https://opentelemetry.io/docs/specs/otel/logs/data-model/#field-severitynumber */
export function severityOf(level: string): number | undefined {
  if (known.has(level)) return known.get(level);
  // Apache has trace1 to trace8, and Postgres DEBUG1 to DEBUG5.
  const name = level.trim().toLowerCase().replace(/\d$/, '');
  const rank = rankOfName(name);
  const severity = rank === undefined ? MORE_NAMES.get(name) : rank * 4 + 1;
  if (known.size < 1000) known.set(level, severity);
  return severity;
}

/** Up to 7 it is syslog's, and from 10 on that of pino and bunyan. */
export function levelOfNumber(number: number): string | undefined {
  return SYSLOG_NAMES[number] ?? LEVELS[Math.min(6, Math.floor(number / 10)) - 1];
}

export function levelOfStatus(httpStatus: number): 'error' | 'warn' | 'info' {
  if (httpStatus >= 500) return 'error';
  return httpStatus >= 400 ? 'warn' : 'info';
}
