import { randomBytes } from 'node:crypto';
import { basename } from 'node:path';
import { messageOf } from '@lanner/collector/client';
import { ASSUMED, PATTERN } from '@lanner/collector/formats';
import { ClientError } from '../client/api.ts';
import type { Progress } from '../output/progress.ts';
import { printError, terminalLog } from '../system/terminal.ts';
import type { Origin } from './batcher.ts';
import { unpacked } from './gzip.ts';
import { NotTextError } from './not-text.ts';
import { readSource, type Sink } from './read-source.ts';
import type { ReadingFlags, ReadingSettings } from './settings.ts';
import { type Source, STANDARD_INPUT, serviceAfter } from './sources.ts';
import { IMPORT_KEY } from './summary.ts';
import { Tally } from './tally.ts';

interface Shared extends ReadingSettings {
  stopping: AbortSignal;
  openSink(origin: Origin, tally: Tally, source: Source): Sink;
}

/** One run of `lanner import`. */
export class Job {
  readonly tally = new Tally();
  readonly notes = new Set<string>();
  readonly id = randomBytes(5).toString('hex');
  hasFailed = false;
  files = 0;
  bytesRead = 0;
  readonly #shared: Shared;
  readonly #progress: Progress | undefined;

  constructor(shared: Shared, progress?: Progress) {
    this.#shared = shared;
    this.#progress = progress;
  }

  /** What was assumed or left out, a sentence each. */
  notesFor({ timezone }: ReadingFlags): string[] {
    const { assumed, formats, records } = this.tally;
    const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
    return [
      ...this.notes,
      assumed & ASSUMED.zone &&
        !timezone &&
        `Times without a zone were read as ${zone}. --timezone names another.`,
      assumed & ASSUMED.year &&
        'Dates without a year were put in the last twelve months of their file. --year names it.',
      this.#shared.pattern &&
        records > 0 &&
        !formats.has(PATTERN) &&
        'No line fitted --pattern. Its <time> must be in a form that Lanner reads, and the text between the parts must be there.',
    ].filter((note) => typeof note === 'string');
  }

  /** A source that fails is reported, and the others go on. */
  async take(
    source: Source,
    generations: AsyncIterable<AsyncIterable<Buffer>> | AsyncIterable<Buffer>[],
    isFollowed = false,
  ): Promise<void> {
    const { service, stopping, openSink, ...shared } = this.#shared;
    const { path, file } = source;
    const resource = {
      [IMPORT_KEY]: this.id,
      'log.file.name': path === STANDARD_INPUT ? undefined : basename(path),
    };
    const writtenMs = file && !isFollowed ? () => file.writtenMs : Date.now;
    const origin = { service, usualService: serviceAfter(path), resource, now: undefined };
    // A followed file ends by itself, once all that is in it has been read.
    const reading = {
      ...shared,
      source,
      writtenMs,
      stopping: isFollowed ? new AbortController().signal : stopping,
      notes: this.notes,
    };
    const count = (bytes: number): void => {
      this.bytesRead += bytes;
    };
    try {
      for await (const bytes of generations)
        await readSource(unpacked(bytes, count), { ...reading, sink: openSink(origin, this.tally, source) });
      this.files++;
    } catch (error) {
      if (error instanceof ClientError) throw error;
      const isSkipped = error instanceof NotTextError && source.isFound;
      const message = `${isSkipped ? 'Left out' : 'Cannot import'} ${path === STANDARD_INPUT ? 'the input' : path}: ${messageOf(error)}.`;
      const say = (): void => (isSkipped ? terminalLog.warn : printError)(message);
      if (this.#progress) this.#progress.above(say);
      else say();
      this.hasFailed ||= !isSkipped;
    }
  }
}
