import { toJson, toText } from '../json.ts';
import type { Format } from '../options.ts';
import type { LogRecord } from '../otlp/decode-record.ts';
import { severityText } from '../severity.ts';
import { KIND_KEY } from '../sink.ts';
import type { Value } from '../snapshot.ts';
import { visible } from './visible.ts';

const HOUR_MS = 3_600_000;
const STACK_KEY = 'exception.stacktrace';

const PREFIX_BY_SEVERITY: Record<string, string> = {
  TRACE: 'TRC ',
  DEBUG: 'DBG ',
  INFO: '    ',
  WARN: 'WARN',
  ERROR: 'ERR ',
  FATAL: 'CRIT',
};
const PREFIX_BY_KIND = new Map<Value, string>([['exception', 'EXCP']]);

/** Turns records into lines. Loggers that share a console share one, because it remembers the last DTS line. */
export class Formatter {
  #stampMs = Number.NEGATIVE_INFINITY;

  lines(record: LogRecord, format: Format, service: string): string[] {
    const timeMs = Number(record.timeUnixNano / 1_000_000n);
    if (format === 'json') return [visible(jsonLine(record, timeMs, service))];
    const texts = textLines(record).map(visible);
    if (format === 'none') return texts;
    if (format === 'clock') return texts.map((text) => `${clock(new Date(timeMs))} - ${text}`);

    const prefix =
      PREFIX_BY_KIND.get(record.attributes[KIND_KEY]) ?? PREFIX_BY_SEVERITY[severityText(record.severity)];
    if (format === 'prefix') return texts.map((text) => `${prefix} ${text}`);

    // Threads and queues can be slightly out of step; only a clock that was set back needs a new stamp.
    const needsStamp = timeMs - this.#stampMs >= HOUR_MS || timeMs < this.#stampMs - 1000;
    if (needsStamp) this.#stampMs = timeMs;
    const time = elapsed(Math.max(0, timeMs - this.#stampMs));
    const lines = texts.map((text) => `${time} ${prefix} ${text}`);
    return needsStamp ? [`          DTS  ${stamp(new Date(timeMs))}`, ...lines] : lines;
  }
}

function textLines({ body, attributes, traceId }: LogRecord): string[] {
  const stack = attributes[STACK_KEY];
  const stackText = typeof stack === 'string' ? stack : '';
  const message = toText(body);
  const words = message === '' ? [] : [message];
  for (const key of Object.keys(attributes)) {
    const value = attributes[key];
    if (key === KIND_KEY || (key === STACK_KEY && stackText !== '')) continue;
    const isInHeadline = key === 'exception.type' || key === 'exception.message';
    if (isInHeadline && stackText.includes(toText(value))) continue;
    words.push(`${quote(key)}=${typeof value === 'string' ? quote(value) : toText(value)}`);
  }
  if (traceId !== undefined) words.push(`trace_id=${traceId}`);
  return stackText === '' ? [words.join(' ')] : [words.join(' '), ...stackText.split(/\r?\n/)];
}

function quote(text: string): string {
  return /^[^\s"=]+$/.test(text) ? text : JSON.stringify(text);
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

function elapsed(ms: number): string {
  return `${pad(Math.floor(ms / 60_000))}:${pad(Math.floor(ms / 1000) % 60)}.${pad(ms % 1000, 3)}`;
}

function clock(date: Date): string {
  return `${pad(date.getHours())}:${pad(date.getMinutes())}:${pad(date.getSeconds())}`;
}

function stamp(date: Date): string {
  const day = `${date.getFullYear()}/${pad(date.getMonth() + 1)}/${pad(date.getDate())}`;
  return `${day} ${clock(date)}.${pad(date.getMilliseconds(), 3)}`;
}

function pad(value: number, width = 2): string {
  return String(value).padStart(width, '0');
}
