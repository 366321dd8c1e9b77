/** Records as the commands print them. */

import { CSV_COLUMNS, csvRowOfJson, type StoredSignal } from '@lanner/collector/client';
import type { LogRecord, Span } from '@lanner/protocol/api-types';
import { LEVELS } from '@lanner/protocol/otlp';
import { failureOf, formatElapsed } from '@lanner/protocol/traces';
import type { ValueMap } from '@lanner/sdk/console';
import { BYTES_KEY, bracketed, CONTEXT_KEY, colorOf, rowsOf, TAG_KEY, visible } from '@lanner/sdk/console';
import { formatLocalTime } from './format.ts';
import { hasColour } from './stdout.ts';

export const RECORD_FORMATS = ['text', 'json', 'csv'] as const;
export type RecordFormat = (typeof RECORD_FORMATS)[number];

export type StoredRecord = LogRecord | Span;

export function headerOf(format: RecordFormat, signal: StoredSignal): string {
  return format === 'csv' ? `${csvRowOfJson(CSV_COLUMNS[signal])}\r\n` : '';
}

export function formatRecords(records: StoredRecord[], format: RecordFormat): string {
  const isColoured = hasColour();
  return records.map((record) => FORMATTERS[format](record, isColoured)).join('');
}

const FORMATTERS: Record<RecordFormat, (record: StoredRecord, isColoured: boolean) => string> = {
  /** JSON leaves some characters as they are that a terminal may obey. Their escapes mean the same. */
  json: (record) => `${visible(JSON.stringify(record))}\n`,

  csv(record) {
    const { time, service, traceId, spanId, attributes, resource } = record;
    const ids = [traceId || null, spanId || null];
    const cells =
      'level' in record
        ? [record.level, service, record.body, ...ids]
        : [
            service,
            record.name,
            record.kind,
            record.status,
            record.durationMs,
            ...ids,
            record.parentSpanId ?? null,
          ];
    const row = csvRowOfJson([time, ...cells, attributes, resource]);
    return `${process.stdout.isTTY ? visible(row) : row}\r\n`;
  },

  text: (record, isColoured) => lineOf('level' in record ? record : asLogRecord(record), isColoured),
};

type Line = Pick<LogRecord, 'time' | 'level' | 'service' | 'body' | 'attributes' | 'traceId'>;

function asLogRecord(span: Span): Line {
  const said = [span.name, formatElapsed(span.durationMs), failureOf(span)];
  return {
    ...span,
    level: span.status === 'error' ? 'error' : 'info',
    body: said.filter(Boolean).join('  '),
  };
}

/** The SDK's own rows, after the time and with the service. */
function lineOf({ time, level, service, body, attributes, traceId }: Line, isColoured: boolean): string {
  const [first = body, ...more] = typeof body === 'string' ? body.split(/\r?\n/) : [];
  const record = {
    timeUnixNano: 0n,
    severity: LEVELS.indexOf(level) * 4 + 1,
    body: first,
    attributes: withBytes(attributes),
    traceId,
  };
  const [headline, ...others] = rowsOf(record);
  const continued = more.map((line) => ({
    prefix: headline.prefix,
    text: visible(line.replaceAll('\t', '    ')),
  }));
  const when = formatLocalTime(Date.parse(time));
  const where = `[${visible(service)}] ${bracketed(attributes[CONTEXT_KEY])}${bracketed(attributes[TAG_KEY])}`;
  const colour = isColoured && colorOf(record);
  return [headline, ...continued, ...others]
    .map(({ prefix, text }) => {
      const line = `${prefix} ${where}${text}`;
      return isColoured
        ? `\x1b[2m${when}\x1b[0m ${colour ? `\x1b[${colour}m${line}\x1b[0m` : line}\n`
        : `${when} ${line}\n`;
    })
    .join('');
}

/** The API gives bytes as base64, and a hex dump needs them back. */
function withBytes(attributes: LogRecord['attributes']): ValueMap {
  const bytes = attributes[BYTES_KEY];
  return typeof bytes === 'string'
    ? { ...attributes, [BYTES_KEY]: Buffer.from(bytes, 'base64') }
    : attributes;
}
