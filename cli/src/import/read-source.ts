import {
  Calendar,
  type DateOrder,
  dateOrderIn,
  type OpenedReader,
  openReader,
  type Records,
} from '@lanner/collector/formats';
import { PAUSED, sampled } from './chunks.ts';
import { Decoder } from './decoder.ts';
import { unpacked } from './gzip.ts';
import { NotTextError, whyNotText } from './not-text.ts';
import type { ReadingSettings } from './settings.ts';
import { openSource, type Source } from './sources.ts';

/** Where a source's records go. */
export interface Sink extends Records {
  flush(): void;
  /** Waits until it can take more. False when it wants no more. */
  room(): Promise<boolean>;
}

export interface Reading extends Omit<ReadingSettings, 'service'> {
  source: Source;
  /** When the source was last written. */
  writtenMs(): number;
  sink: Sink;
  /** Of what was assumed or left out, in a sentence. */
  notes: Set<string>;
  /** Ends the reading after the chunk in hand. */
  stopping: AbortSignal;
}

/** Under a steady trickle, records go out this often. */
const FLUSH_MS = 250;

/** Turns the bytes into records, at the pace at which the sink takes them. */
export async function readSource(bytes: AsyncIterable<Buffer>, reading: Reading): Promise<void> {
  const { source, sink, stopping, notes, pattern, decimal, writtenMs } = reading;
  const { sample, chunks, close } = await sampled(bytes, stopping);
  const problem = whyNotText(sample);
  if (problem) {
    await close();
    throw new NotTextError(problem);
  }
  const decoder = new Decoder(sample, reading.encoding);
  const text = decoder.decode(sample).replace(/^\uFEFF/, '');
  const dateOrder = reading.calendar.dateOrder ?? (await findDateOrder(text, reading));
  const calendar = new Calendar({ ...reading.calendar, writtenMs, dateOrder });
  const isNamedTable = /\.[ct]sv(?:\.gz)?$/i.test(source.path);
  const { reader, table } = openReader(text, sink, { calendar, pattern, decimal, isNamedTable });
  try {
    if (table?.decimals.needsEvidence) {
      await lookThrough(reading, (lines) => {
        table.survey(lines);
        return !table.decimals.needsEvidence;
      });
    }
    reader.push(text);
    let flushedAt = performance.now();
    let isWanted = true;
    for await (const chunk of chunks) {
      if (chunk === PAUSED) reader.rest();
      else reader.push(decoder.decode(chunk));
      if (
        chunk === PAUSED ||
        (!source.file && performance.now() - flushedAt > FLUSH_MS) ||
        performance.now() - flushedAt > 4 * FLUSH_MS
      ) {
        sink.flush();
        flushedAt = performance.now();
      }
      isWanted = await sink.room();
      if (!isWanted) break;
    }
    // Half a line is no record when it is the reader that has stopped.
    if (isWanted && !stopping.aborted) {
      reader.push(decoder.decode(Buffer.alloc(0), true));
      reader.end();
    }
  } finally {
    reader.rest();
    sink.flush();
    await close();
    if (decoder.hasGuessed && !reading.encoding)
      notes.add('Bytes that are not UTF-8 were read as Windows-1252. --encoding names another.');
    if (table) for (const note of notesOn(table)) notes.add(note);
  }
}

function* notesOn({ title, decimals: { unread } }: NonNullable<OpenedReader['table']>): Generator<string> {
  if (title.length > 0)
    yield `The title above the header was left out: ${JSON.stringify(title.join(' ').slice(0, 200))}.`;
  if (unread)
    yield `Numbers such as ${unread} are ambiguous, and were kept as text. Say what separates the decimals with --decimal point or --decimal comma.`;
}

/** A file whose first dates could be read either way is searched for one that cannot. */
async function findDateOrder(sample: string, reading: Reading): Promise<DateOrder | undefined> {
  let order = dateOrderIn(sample);
  if (order === 'unsure') {
    await lookThrough(reading, (lines) => {
      order = dateOrderIn(lines) ?? 'unsure';
      return order !== 'unsure';
    });
  }
  return order === 'unsure' ? undefined : order;
}

/** Reads a file ahead of its import, until `isSettled` says that it has seen enough. A pipe cannot be read twice. */
async function lookThrough(
  { source, encoding }: Reading,
  isSettled: (lines: string) => boolean,
): Promise<void> {
  if (!source.file) return;
  let decoder: Decoder | undefined;
  let partial = '';
  for await (const chunk of unpacked(openSource(source), () => {})) {
    decoder ??= new Decoder(chunk, encoding);
    const text = partial + decoder.decode(chunk);
    const end = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1 || text.length;
    partial = text.slice(end);
    if (isSettled(text.slice(0, end))) return;
  }
  isSettled(`${partial}\n`);
}
