import type { Records, TextReader } from './fields/entry.ts';
import { DocumentReader, isDocument } from './json/document-reader.ts';
import { LineReader } from './line-reader.ts';
import { type DecimalMark, Decimals } from './table/decimals.ts';
import { findLayout } from './table/layout.ts';
import { TableReader } from './table/table-reader.ts';
import type { LinePattern } from './text/line-pattern.ts';
import { cleaned } from './text/lines.ts';
import type { Calendar } from './time/calendar.ts';

export interface ReaderSettings {
  calendar: Calendar;
  pattern?: LinePattern | undefined;
  decimal?: DecimalMark | undefined;
  /** The source's name says that it is a table. */
  isNamedTable?: boolean;
}

export interface OpenedReader {
  reader: TextReader;
  /** For a table. Its title is not among the records. */
  table?: { title: string[]; decimals: Decimals; survey(text: string): void };
}

const SAMPLE_LINES = 200;

/** The reader for a source that starts with `sample`, which it has yet to be given. */
export function openReader(sample: string, records: Records, settings: ReaderSettings): OpenedReader {
  const { calendar, pattern, decimal, isNamedTable = false } = settings;
  const lines = new LineReader(records, calendar, pattern);
  const firstLines = sample
    .split(/\r\n?|\n/, SAMPLE_LINES)
    .map(cleaned)
    .filter((line) => line.trim());
  const areLines = lines.learn(firstLines) || pattern;
  if (!areLines && isDocument(sample)) return { reader: new DocumentReader(lines) };
  const layout = areLines ? undefined : findLayout(firstLines, isNamedTable);
  if (!layout) return { reader: lines };
  const decimals = new Decimals(layout.separator, decimal);
  const reader = new TableReader(lines, calendar, layout, decimals);
  reader.survey(`${sample}\n`);
  return { reader, table: { title: layout.title, decimals, survey: (text) => reader.survey(text) } };
}
