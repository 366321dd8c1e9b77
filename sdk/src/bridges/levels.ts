import { DEBUG, ERROR, FATAL, INFO, SEVERITY_BY_LEVEL, TRACE } from '../record/severity.ts';

/** The SDK's own names, and those of npm, syslog and winston's command-line levels. */
const SEVERITY_BY_NAME = new Map<string, number>(
  Object.entries({
    ...SEVERITY_BY_LEVEL,
    silly: TRACE,
    verbose: DEBUG + 1,
    http: DEBUG + 2,
    notice: INFO + 1,
    err: ERROR,
    crit: FATAL,
    alert: FATAL + 1,
    emerg: FATAL + 2,
  }),
);

export function severityOfName(name: unknown): number | undefined {
  return typeof name === 'string' ? SEVERITY_BY_NAME.get(name.toLowerCase()) : undefined;
}
