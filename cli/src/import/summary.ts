import { TEXT } from '@lanner/collector/formats';
import { formatCount, formatLocalTime } from '../output/format.ts';
import { OTLP_FORMATS } from './batcher.ts';
import type { Tally } from './tally.ts';

export const IMPORT_KEY = 'lanner.import';

export interface Summary {
  tally: Tally;
  /** Records that Lanner has acknowledged. */
  sent: number;
  /** Such as `app.log` or `3 files`. */
  from: string;
  seconds: number;
  notes: string[];
  url: string;
  id: string;
}

export function summaryLines({ tally, sent, from, seconds, notes, url, id }: Summary): string[] {
  const headline = `Imported ${formatCount(sent, 'record')} from ${from} in ${seconds.toFixed(1)} s.`;
  if (sent === 0) return [headline];
  const { formats, firstMs, lastMs, undated } = tally;
  const kinds = [...formats]
    .sort(([, a], [, b]) => b - a)
    .map(
      ([format, count]) =>
        `${format === TEXT ? 'text, kept as it is' : format}${formats.size > 1 ? ` (${formatCount(count)})` : ''}`,
    );
  const times = [
    firstMs <= lastMs && `${formatLocalTime(firstMs)} to ${formatLocalTime(lastMs)}`,
    undated > 0 && `${firstMs <= lastMs ? formatCount(undated) : 'all'} without one, and dated now`,
  ];
  const rows = [
    ['Format', kinds.join(', ')],
    ['Time', times.filter(Boolean).join('; ')],
    ...notes.map((note) => ['Note', note]),
    ['Link', linkTo(url, tally, id)],
  ];
  return [headline, ...rows.map(([label, text]) => `  ${label.padEnd(8)}${text}`)];
}

/** OTLP is imported unchanged, so its records do not have the import's id, and only their times can find them. */
function linkTo(url: string, { formats, firstMs, lastMs, undated }: Tally, id: string): string {
  const range = undated === 0 && {
    since: new Date(firstMs).toISOString(),
    until: new Date(lastMs + 1).toISOString(),
  };
  const parameters = new URLSearchParams({
    ...(!Object.values(OTLP_FORMATS).some((format) => formats.has(format)) && { q: `${IMPORT_KEY}:${id}` }),
    ...range,
  });
  const page = formats.has(OTLP_FORMATS.traces) ? 'traces' : '';
  return `${url}/${page}?${parameters.toString().replaceAll('%3A', ':')}`;
}
