import { LEVEL_NAMES, LEVELS, rankOfName } from '@lanner/protocol/otlp';

export const SEVERITY = { warn: 13, error: 17 };

/** Beyond the names that Lanner itself knows, from trace to fatal: logrus, log15, .NET, Serilog, zerolog, zap, Postgres and others. */
const SPELLINGS = [
  'trac trce vrb',
  'debu dbug debg',
  'success config log',
  '',
  'excp exception eror erro',
  'dpanic fata pani pnc emer',
];

/** These are levels in a field or between brackets, and ordinary words anywhere else. */
const ORDINARY_WORDS = ['', '', 'ok http note system', '', 'bug fail failure', ''];

/** Where a format has said that a level stands. Mongo's debug is D1 to D5. */
const LETTERS = ['t v', 'd', 'i n', 'w', 'e', 'f c'];

const ranksOf = (table: string[]): [string, number][] =>
  table.flatMap((names, rank) => (names.match(/\w+/g) ?? []).map((name): [string, number] => [name, rank]));

const RANKS = new Map([...ranksOf(SPELLINGS), ...ranksOf(ORDINARY_WORDS)]);
const LETTER_RANKS = new Map(ranksOf(LETTERS));

const SYSLOG_NAMES = ['emerg', 'alert', 'crit', 'err', 'warning', 'notice', 'info', 'debug'];
const MONOLOG_NAMES: Record<number, string | undefined> = {
  ...{ 100: 'debug', 200: 'info', 250: 'notice', 300: 'warning' },
  ...{ 400: 'error', 500: 'critical', 550: 'alert', 600: 'emergency' },
};

/** Every word that may stand for a level in a line of text. */
export const LEVEL_WORDS = [...LEVEL_NAMES, ...ranksOf(SPELLINGS).map(([name]) => name)];

const known = new Map<string, number | undefined>();

/** https://opentelemetry.io/docs/specs/otel/logs/data-model/#field-severitynumber */
export function severityOf(level: string): number | undefined {
  if (known.has(level)) return known.get(level);
  // Apache has trace1 to trace8, Postgres DEBUG1 to DEBUG5, and slog INFO+2.
  const name = level
    .trim()
    .toLowerCase()
    .replace(/[+-]?\d$/, '');
  const rank = rankOfName(name) ?? RANKS.get(name);
  const severity = rank === undefined ? undefined : rank * 4 + 1;
  if (known.size < 1000) known.set(level, severity);
  return severity;
}

/** The level that a field's value names: a word, a letter or a number. */
export function levelIn(value: unknown): string | undefined {
  if (typeof value === 'number') return levelOfNumber(value);
  if (typeof value !== 'string' || value.length > 20) return undefined;
  const text = value.trim();
  if (severityOf(text) !== undefined) return text;
  if (/^\d+$/.test(text)) return levelOfNumber(Number(text));
  return LEVELS[LETTER_RANKS.get(text.toLowerCase().replace(/(?<=^d)\d$/, '')) ?? -1];
}

/** Up to 7 it is syslog's, from 10 on that of pino and bunyan, and from 100 on Monolog's. */
export function levelOfNumber(number: number): string | undefined {
  if (number >= 100) return MONOLOG_NAMES[number];
  return SYSLOG_NAMES[number] ?? LEVELS[Math.min(6, Math.floor(number / 10)) - 1];
}

export function levelOfStatus(httpStatus: number): 'error' | 'warn' | 'info' {
  if (httpStatus >= 500) return 'error';
  return httpStatus >= 400 ? 'warn' : 'info';
}
