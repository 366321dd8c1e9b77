import { toJson, toText } from '../record/json.ts';
import { CONTEXT_KEY, KIND_KEY, TAG_KEY } from '../record/keys.ts';
import type { LogRecord } from '../record/log-record.ts';
import { severityText } from '../record/severity.ts';
import type { Value } from '../record/snapshot.ts';
import { DEFAULT_LOOK, type Look } from '../settings/look.ts';
import type { Format } from '../settings/options.ts';
import { type Row, rowsOf } from './rows.ts';
import { clock, elapsed, stamp } from './time.ts';
import { visible } from './visible.ts';

const HOUR_MS = 3_600_000;

/** Kinds that are shown as their message alone. */
const BARE_KINDS = new Set<Value>(['dot', 'progress', 'values']);

type Layout = Pick<Look, 'columnWidth' | 'separator' | 'maxLines'>;

/** Turns records into lines. Loggers that share a console share one, because it remembers the last DTS line. */
export class Formatter {
  readonly #stampMs: Float64Array;

  /** Threads that share a console pass the same memory for the time of that line. */
  constructor(stampMs: Float64Array = Float64Array.of(Number.NEGATIVE_INFINITY)) {
    this.#stampMs = stampMs;
  }

  lines(record: LogRecord, format: Format, service: string, layout: Layout = DEFAULT_LOOK): string[] {
    const timeMs = Number(record.timeUnixNano / 1_000_000n);
    if (format === 'json') return [visible(jsonLine(record, timeMs, service))];
    const { attributes, body } = record;
    const kind = attributes[KIND_KEY];
    if (BARE_KINDS.has(kind)) return [visible(toText(body))];
    if (kind === 'header') return [...toText(body).split('\n').map(visible), ''];
    if (kind === 'dts' && format === 'elapsed') return [this.#stamp(timeMs)];
    const rows =
      kind === 'dts' ? [{ prefix: 'DTS ', text: stamp(new Date(timeMs)) }] : rowsOf(record, layout.maxLines);
    if (kind === 'raw') return rows.map(({ text }) => text);

    const context = bracketed(attributes[CONTEXT_KEY]);
    if (format === 'columns') {
      const start = columnsOf(record, service, layout);
      return rows.map(({ text }) => `${start}${context}${text}`);
    }
    const where = context + bracketed(attributes[TAG_KEY]);
    if (format === 'elapsed') return this.#withElapsed(rows, where, timeMs);
    if (format === 'prefix') return rows.map(({ prefix, text }) => `${prefix} ${where}${text}`);
    if (format === 'none') return rows.map(({ text }) => `${where}${text}`);
    const time = clock(new Date(timeMs));
    if (format === 'clock') return rows.map(({ text }) => `${time} - ${where}${text}`);
    const label = format === 'labels' ? bracketed(attributes['exception.type'] ?? labelOf(record)) : '';
    return rows.map(({ text }) => `${label}${where}[${time}] ${text}`);
  }

  #withElapsed(rows: readonly Row[], where: string, timeMs: number): string[] {
    // Threads and queues can be slightly out of step; only a clock that was set back needs a new stamp.
    const needsStamp = timeMs - this.#stampMs[0] >= HOUR_MS || timeMs < this.#stampMs[0] - 1000;
    const stampLine = needsStamp ? this.#stamp(timeMs) : undefined;
    const time = elapsed(Math.max(0, timeMs - this.#stampMs[0]));
    const lines = rows.map(({ prefix, text }) => `${time} ${prefix} ${where}${text}`);
    return stampLine === undefined ? lines : [stampLine, ...lines];
  }

  #stamp(timeMs: number): string {
    this.#stampMs[0] = timeMs;
    return `          DTS  ${stamp(new Date(timeMs))}`;
  }
}

export function bracketed(value: Value | undefined): string {
  return value === undefined || value === '' ? '' : `[${visible(toText(value))}] `;
}

function labelOf({ attributes, severity }: LogRecord): string {
  const kind = attributes[KIND_KEY];
  return kind === 'success' || kind === 'ok' ? 'SUCCESS' : severityText(severity);
}

function columnsOf(record: LogRecord, service: string, { columnWidth, separator }: Layout): string {
  const tag = toText(record.attributes[TAG_KEY] ?? labelOf(record));
  return `${visible(service).padEnd(columnWidth)} ${visible(tag).padEnd(columnWidth)} ${visible(separator)} `;
}

function jsonLine(record: LogRecord, timeMs: number, service: string): string {
  const { severity, body, attributes, traceId, spanId } = record;
  const nanos = String(record.timeUnixNano % 1_000_000n).padStart(6, '0');
  return toJson({
    time: new Date(timeMs).toISOString().replace('Z', `${nanos}Z`),
    service,
    level: severityText(severity).toLowerCase(),
    body,
    attributes,
    ...(traceId && spanId ? { traceId, spanId } : {}),
  });
}
