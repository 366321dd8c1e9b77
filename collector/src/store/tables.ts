import { SIGNAL_NAMES } from '@lanner/protocol/otlp';

/** A condition on `pg_class` for the tables with this prefix. Those of no other signal count as the logs'. */
export function tablesOf(prefix: string): string {
  const [schema, start] = prefix.split('.');
  const named = start ? `starts_with(relname, '${start}')` : `relname !~ '^(${SIGNAL_NAMES.join('|')})_'`;
  return `relnamespace = '${schema}'::regnamespace and relkind = 'r' and ${named}`;
}
