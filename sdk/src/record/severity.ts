// https://opentelemetry.io/docs/specs/otel/logs/data-model/#field-severitynumber
export const TRACE = 1;
export const DEBUG = 5;
/** Less detail is more severe, so `debug3` is plain `debug`. */
export const DEBUG2 = 6;
export const DEBUG1 = 7;
export const INFO = 9;
export const WARN = 13;
export const ERROR = 17;
export const FATAL = 21;
export const MAX_SEVERITY = 24;

export const SEVERITY_BY_LEVEL = {
  trace: TRACE,
  debug: DEBUG,
  debug3: DEBUG,
  debug2: DEBUG2,
  debug1: DEBUG1,
  info: INFO,
  warn: WARN,
  warning: WARN,
  error: ERROR,
  critical: FATAL,
  fatal: FATAL,
};

/** The name of a level. */
export type Level = keyof typeof SEVERITY_BY_LEVEL;

/** Above every severity, so that nothing is logged. */
export const SILENT = MAX_SEVERITY + 1;

/** What a logger's level can be. */
export const SEVERITY_BY_THRESHOLD = { ...SEVERITY_BY_LEVEL, silent: SILENT };

const TEXTS = ['TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL'];

export function severityText(severity: number): string {
  // Another logger's record may have no severity.
  return TEXTS[(severity - 1) >> 2] ?? 'INFO';
}
