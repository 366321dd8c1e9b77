import type { Sender } from '../client/sender.ts';
import { Batcher, type Origin } from './batcher.ts';
import { PAUSED, sampled } from './chunks.ts';
import { Decoder } from './decoder.ts';
import type { TextReader } from './entry.ts';
import { DocumentReader, isDocument } from './formats/document-reader.ts';
import { LineReader } from './formats/line-reader.ts';
import { findLayout } from './formats/table-layout.ts';
import { TableReader } from './formats/table-reader.ts';
import { unpacked } from './gzip.ts';
import { NotTextError, whyNotText } from './not-text.ts';
import { openSource, type Source } from './sources.ts';
import type { Tally } from './tally.ts';
import { Calendar, type CalendarSettings, type DateOrder, dateOrderIn } from './time/calendar.ts';

export interface Reading {
  source: Source;
  origin: Origin;
  calendar: CalendarSettings;
  encoding: string | undefined;
  sender: Sender;
  tally: Tally;
  /** Of what was assumed or left out, in a sentence. */
  notes: Set<string>;
  /** Ends the reading after the chunk in hand. */
  stopping: AbortSignal;
}

/** Under a steady trickle, records go out this often. */
const FLUSH_MS = 250;

/** Turns the bytes into records, at the pace at which Lanner takes them. */
export async function readSource(bytes: AsyncIterable<Buffer>, reading: Reading): Promise<void> {
  const { source, sender, stopping, notes } = reading;
  const { sample, chunks, close } = await sampled(bytes, stopping);
  const problem = whyNotText(sample);
  if (problem) {
    await close();
    throw new NotTextError(problem);
  }
  const decoder = new Decoder(sample, reading.encoding);
  const text = decoder.decode(sample).replace(/^\uFEFF/, '');
  const calendar = new Calendar({
    ...reading.calendar,
    dateOrder: reading.calendar.dateOrder ?? (await findDateOrder(text, reading)),
  });
  const batcher = new Batcher(sender, reading.tally, reading.origin);
  const reader = readerFor(text, batcher, calendar, reading);
  try {
    reader.push(text);
    let flushedAt = performance.now();
    for await (const chunk of chunks) {
      if (chunk === PAUSED) reader.rest();
      else reader.push(decoder.decode(chunk));
      if (
        chunk === PAUSED ||
        (!source.file && performance.now() - flushedAt > FLUSH_MS) ||
        performance.now() - flushedAt > 4 * FLUSH_MS
      ) {
        batcher.flush();
        flushedAt = performance.now();
      }
      await sender.room();
    }
    // Half a line is no record when it is the reader that has stopped.
    if (stopping.aborted) reader.rest();
    else {
      reader.push(decoder.decode(Buffer.alloc(0), true));
      reader.end();
    }
  } finally {
    reader.rest();
    batcher.flush();
    await close();
    if (decoder.hasGuessed && !reading.encoding)
      notes.add('Bytes that are not UTF-8 were read as Windows-1252. --encoding names another.');
    if (calendar.assumed.has('zone')) notes.add(ZONE_NOTE);
    if (calendar.assumed.has('year'))
      notes.add('Dates without a year were put in the last twelve months of their file. --year names it.');
  }
}

export const ZONE_NOTE = `Times without a zone were read as ${Intl.DateTimeFormat().resolvedOptions().timeZone}. --timezone names another.`;

function readerFor(
  sample: string,
  batcher: Batcher,
  calendar: Calendar,
  { source, notes }: Reading,
): TextReader {
  const lines = new LineReader(batcher, calendar);
  if (isDocument(sample)) return new DocumentReader(lines);
  const layout = findLayout(sample, /\.[ct]sv(?:\.gz)?$/i.test(source.path));
  if (!layout) return lines;
  if (layout.title.length > 0)
    notes.add(
      `The title above the header was left out: ${JSON.stringify(layout.title.join(' ').slice(0, 200))}.`,
    );
  return new TableReader(batcher, calendar, layout);
}

/** A file whose first dates could be read either way is searched for one that cannot. */
async function findDateOrder(sample: string, { source, encoding }: Reading): Promise<DateOrder | undefined> {
  let order = dateOrderIn(sample);
  if (order === 'unsure' && source.file) {
    let decoder: Decoder | undefined;
    for await (const chunk of unpacked(openSource(source), () => {})) {
      decoder ??= new Decoder(chunk, encoding);
      const text = decoder.decode(chunk);
      // The first line may have lost its first digit to the chunk before.
      order = dateOrderIn(text.slice(text.indexOf('\n') + 1)) ?? 'unsure';
      if (order !== 'unsure') break;
    }
  }
  return order === 'unsure' ? undefined : order;
}
