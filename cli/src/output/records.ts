/** Records as the commands print them. */

import { csvRow, DEFAULT_CSV_COLUMNS } from '@lanner/collector/client';
import type { LogRecord } from '@lanner/protocol/api-types';
import { LEVELS } from '@lanner/protocol/otlp';
import type { ValueMap } from '@lanner/sdk/console';
import { BYTES_KEY, bracketed, CONTEXT_KEY, colorOf, rowsOf, TAG_KEY, visible } from '@lanner/sdk/console';
import { formatLocalTime } from './format.ts';
import { hasColour } from './stdout.ts';

export const RECORD_FORMATS = ['text', 'json', 'csv'] as const;
export type RecordFormat = (typeof RECORD_FORMATS)[number];

export function headerOf(format: RecordFormat): string {
  return format === 'csv' ? `${csvRow(DEFAULT_CSV_COLUMNS)}\r\n` : '';
}

export function formatRecords(records: LogRecord[], format: RecordFormat): string {
  const isColoured = hasColour();
  return records.map((record) => FORMATTERS[format](record, isColoured)).join('');
}

const FORMATTERS: Record<RecordFormat, (record: LogRecord, isColoured: boolean) => string> = {
  /** JSON leaves some characters as they are that a terminal may obey. Their escapes mean the same. */
  json: (record) => `${visible(JSON.stringify(record))}\n`,

  csv({ time, level, service, body, traceId, spanId, attributes, resource }) {
    const cells = [time, level, service, body, traceId ?? null, spanId ?? null, attributes, resource];
    const row = csvRow(
      cells.map((cell) => (typeof cell === 'object' && cell !== null ? JSON.stringify(cell) : cell)),
    );
    return `${process.stdout.isTTY ? visible(row) : row}\r\n`;
  },

  /** The SDK's own rows, after the time and with the service. */
  text({ time, level, service, body, attributes, traceId }, isColoured) {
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
  },
};

/** The API gives bytes as base64, and a hex dump needs them back. */
function withBytes(attributes: LogRecord['attributes']): ValueMap {
  const bytes = attributes[BYTES_KEY];
  return typeof bytes === 'string'
    ? { ...attributes, [BYTES_KEY]: Buffer.from(bytes, 'base64') }
    : attributes;
}
