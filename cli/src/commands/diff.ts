import { MIN_VARIANTS, parseInstant } from '@lanner/collector/client';
import { parseAgoMs } from '@lanner/protocol/query';
import { Api, type Parameters } from '../client/api.ts';
import { columns, formatCount, formatLocalTime } from '../output/format.ts';
import { RECORD_FORMATS } from '../output/records.ts';
import { COUNT, type SearchFlags, searchOf } from '../output/search.ts';
import { printRows } from '../output/table.ts';
import { countPatterns, type Pattern } from '../output/templates.ts';
import { type Kind, oneOf, read } from '../settings/kinds.ts';
import { UsageError } from '../settings/usage-error.ts';

const HEADINGS = { new: 'New in B', gone: 'Gone from B', changed: 'Changed in frequency' };
type Change = keyof typeof HEADINGS;

/** A count has changed when it is this many times what was expected, and this many deviations beyond chance. */
const MIN_FACTOR = 1.5;
const MIN_DEVIATIONS = 2;

/** With this many patterns in common, their median ratio says how much longer one run is than the other. */
const MIN_COMMON = 5;

const USUAL_LIMIT = 50;

function compare(patterns: Pattern[]): { scale: number; changes: (Pattern & { change: Change })[] } {
  const ratios = patterns
    .flatMap(({ counts: [a, b] }) => (a > 0 && b > 0 ? b / a : []))
    .sort((x, y) => x - y);
  const scale = ratios.length >= MIN_COMMON ? ratios[ratios.length >> 1] : 1;
  const changeOf = ({ counts: [a, b] }: Pattern): Change | undefined => {
    if (a === 0 || b === 0) return a === 0 ? 'new' : 'gone';
    const factor = b / (a * scale);
    const deviations = Math.abs(b - a * scale) / Math.sqrt((a + b) * scale);
    return Math.max(factor, 1 / factor) >= MIN_FACTOR && deviations >= MIN_DEVIATIONS ? 'changed' : undefined;
  };
  const changes = patterns.flatMap((pattern) => {
    const change = changeOf(pattern);
    return change ? { ...pattern, change } : [];
  });
  return { scale, changes };
}

interface DiffFlags extends SearchFlags {
  baselineSince?: string;
  baselineUntil?: string;
}

/** The searches for A and B. With one query, A is by default the period of the same length just before B's. */
function sidesOf(a: string | undefined, b: string | undefined, flags: DiffFlags): Parameters[] {
  const [first, second] = [a ?? '', b ?? a ?? ''].map((q) => searchOf([q], flags));
  const { baselineSince, baselineUntil } = flags;
  if (b !== undefined && !baselineSince && !baselineUntil) return [first, second];
  // Each side is its own request, so relative times are fixed first, or the periods would overlap or leave a gap.
  const nowMs = Date.now();
  const msOf = (time: string | undefined, flag: string) => read(timeAgo(nowMs), time, flag);
  const [since, until] = [msOf(flags.since, '--since'), msOf(flags.until, '--until')];
  const end = msOf(baselineUntil, '--baseline-until') ?? since;
  if (end === undefined)
    throw new UsageError('Give two queries, or --since to compare a period with the one before it.');
  const length = since === undefined ? undefined : (until ?? nowMs) - since;
  const start = msOf(baselineSince, '--baseline-since') ?? (length === undefined ? undefined : end - length);
  const written = (ms: number | undefined) =>
    ms === undefined ? undefined : new Date(Math.max(0, ms)).toISOString();
  return [
    { ...first, since: written(start), until: written(end) },
    { ...second, since: written(since) ?? written(end), until: written(until) },
  ];
}

const timeAgo = (nowMs: number): Kind<number> => ({
  expected: 'a time such as 2026-05-01T12:00:00Z, or a duration ago such as 15m',
  parse(text) {
    const agoMs = parseAgoMs(text);
    return agoMs === undefined ? parseInstant(text)?.ms : nowMs - agoMs;
  },
});

function describe({ q, since, until }: Parameters, other: Parameters): string {
  if (since === other.since && until === other.until) return String(q);
  const [from, to] = [since, until].map(
    (time) => time && formatLocalTime(Date.parse(String(time))).slice(0, -4),
  );
  return `${from ?? 'the start'} to ${to ?? 'now'}  ${q}`;
}

export async function diff(a: string | undefined, b: string | undefined, flags: DiffFlags): Promise<void> {
  const sides = sidesOf(a, b, flags);
  const format = read(oneOf(RECORD_FORMATS), flags.format, '--format') ?? 'text';
  const limit = read(COUNT, flags.limit, '--limit') ?? (format === 'text' ? USUAL_LIMIT : Infinity);
  const patterns = await countPatterns(await Api.find(flags), sides, MIN_VARIANTS);
  const { scale, changes } = compare(patterns);
  const sections = Object.entries(HEADINGS).map(([kind, heading]) => {
    const all = changes.filter(({ change }) => change === kind);
    const rows = all
      .slice(0, limit)
      .map(({ change, counts: [a, b], level, pattern, query }) => ({ change, a, b, level, pattern, query }));
    return { heading, rows, more: all.length - rows.length };
  });
  const totalOf = (side: number): string =>
    formatCount(
      patterns.reduce((sum, { counts }) => sum + counts[side], 0),
      'record',
    );
  const asText = (): string[] => [
    ...columns(
      sides.map((search, side) => ['AB'[side], totalOf(side), describe(search, sides[1 - side])]),
      [1],
    ),
    ...(Math.abs(Math.log(scale)) > 0.1
      ? [`Most messages are ${scale.toPrecision(2)} times as many in B. That is not counted as a change.`]
      : []),
    ...(changes.length === 0
      ? ['', patterns.length > 0 ? 'No differences.' : 'Neither query matches a record.']
      : []),
    ...sections.flatMap(({ heading, rows, more }) => {
      const lines = columns(
        rows.map(({ a, b, level, pattern }) => ['', formatCount(a), '→', formatCount(b), level, pattern]),
        [1, 3],
      );
      return rows.length > 0
        ? ['', heading, ...lines, ...(more > 0 ? [`  and ${formatCount(more)} more`] : [])]
        : [];
    }),
  ];
  await printRows(
    format,
    ['change', 'a', 'b', 'level', 'pattern', 'query'],
    sections.flatMap(({ rows }) => rows),
    asText,
  );
}
