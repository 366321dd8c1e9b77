/** `lanner import --dry-run`: how the first records of each source would be read. It needs no Lanner. */

import { type Entry, type Fields, severityOf, stringifyJson } from '@lanner/collector/formats';
import { LEVELS, SIGNALS } from '@lanner/protocol/otlp';
import { columns, formatCount, formatLocalTime } from '../output/format.ts';
import { print } from '../output/stdout.ts';
import { stopSignal } from '../system/stop-signal.ts';
import { printable } from '../system/terminal.ts';
import { type Origin, OTLP_FORMATS } from './batcher.ts';
import { Job } from './job.ts';
import { partsOf } from './otlp-requests.ts';
import type { Sink } from './read-source.ts';
import { type ReadingFlags, readingSettings } from './settings.ts';
import { findSources, openSource, STANDARD_INPUT } from './sources.ts';
import type { Tally } from './tally.ts';

const SHOWN_RECORDS = 10;
const SHOWN_LINES = 8;
const SHOWN_LENGTH = 300;

export async function dryRun(paths: string[], flags: ReadingFlags): Promise<void> {
  const stopping = stopSignal();
  const lines: string[] = [];
  const job = new Job({
    ...readingSettings(flags),
    stopping,
    openSink: (origin, tally) => new Preview(origin, tally, lines),
  });
  for (const source of await findSources(paths)) {
    if (stopping.aborted) break;
    await job.take(source, [openSource(source)]);
    if (source.path === STANDARD_INPUT) process.stdin.destroy();
    if (lines.length > 0)
      await print([
        printable(source.path === STANDARD_INPUT ? 'The input' : source.path),
        ...lines.splice(0),
        '',
      ]);
  }
  await print([
    ...job.notesFor(flags).map(printable),
    `Nothing was imported. Up to ${SHOWN_RECORDS} records of each file are shown.`,
  ]);
  if (job.hasFailed) process.exitCode = 1;
}

class Preview implements Sink {
  readonly #origin: Origin;
  readonly #tally: Tally;
  readonly #lines: string[];
  #shown = 0;

  constructor(origin: Origin, tally: Tally, lines: string[]) {
    this.#origin = origin;
    this.#tally = tally;
    this.#lines = lines;
  }

  add({
    format,
    time,
    level,
    severity = severityOf(level ?? ''),
    service,
    body,
    traceId,
    spanId,
    attributes = {},
  }: Entry): void {
    const [first, ...more] = (typeof body === 'string' ? body : stringifyJson(body)).split('\n');
    const hidden = more.splice(SHOWN_LINES - 1).length;
    const fields = Object.entries(attributes).filter(([, value]) => value !== undefined);
    this.#show(format, time, [
      ['time', time ? formatLocalTime(time.ms) : 'none'],
      ['level', severity ? LEVELS[(severity - 1) >> 2] : 'none'],
      ['service', this.#origin.service ?? service ?? this.#origin.usualService],
      ['message', first],
      ...[...more, ...(hidden ? [`… and ${formatCount(hidden, 'more line')}`] : [])].map((line) => [
        '',
        line.replaceAll('\t', '    '),
      ]),
      ...Object.entries({ trace_id: traceId, span_id: spanId }).flatMap(([name, id]) =>
        id ? [[name, id]] : [],
      ),
      ...fields.map(([key, value], index) => [
        index === 0 ? 'attributes' : '',
        `${key} = ${stringifyJson(value)}`,
      ]),
    ]);
  }

  addOtlp(text: string, request: Fields): void {
    for (const { signal, times } of partsOf(text, request, undefined)) {
      const records = formatCount(times.length, SIGNALS[signal].unit);
      this.#show(OTLP_FORMATS[signal], undefined, [
        ['request', `${records}, imported with every field as it is`],
      ]);
    }
  }

  flush(): void {}

  async room(): Promise<boolean> {
    return this.#shown < SHOWN_RECORDS;
  }

  #show(format: string, time: Entry['time'], rows: string[][]): void {
    if (this.#shown === SHOWN_RECORDS) return;
    this.#tally.add(format, time?.ms, time?.assumed);
    const cut = rows.map(([name, value]) => [
      '',
      '',
      name,
      value.length > SHOWN_LENGTH ? `${value.slice(0, SHOWN_LENGTH)}…` : value,
    ]);
    this.#lines.push(`  Record ${++this.#shown}, read as ${format}`, ...columns(cut));
  }
}
