import { randomBytes } from 'node:crypto';
import { basename } from 'node:path';
import { messageOf } from '@lanner/collector/logs';
import { ClientError } from '../client/api.ts';
import type { Progress } from '../out/progress.ts';
import { printError, terminalLog } from '../terminal.ts';
import { unpacked } from './gzip.ts';
import { NotTextError } from './not-text.ts';
import { type Reading, readSource } from './read-source.ts';
import type { readingSettings } from './settings.ts';
import { type Source, STANDARD_INPUT, serviceAfter } from './sources.ts';
import { IMPORT_KEY } from './summary.ts';
import { Tally } from './tally.ts';

type Shared = Pick<Reading, 'sender' | 'stopping'> & ReturnType<typeof readingSettings>;

/** One run of `lanner import`. */
export class Job {
  readonly tally = new Tally();
  readonly notes = new Set<string>();
  readonly id = randomBytes(5).toString('hex');
  hasFailed = false;
  files = 0;
  bytesRead = 0;
  readonly #shared: Shared;
  readonly #progress: Progress;

  constructor(shared: Shared, progress: Progress) {
    this.#shared = shared;
    this.#progress = progress;
  }

  /** A source that fails is reported, and the others go on. */
  async take(
    source: Source,
    generations: AsyncIterable<AsyncIterable<Buffer>> | AsyncIterable<Buffer>[],
    isFollowed = false,
  ): Promise<void> {
    const { service, calendar, stopping, ...shared } = this.#shared;
    const { path, file } = source;
    const resource = {
      [IMPORT_KEY]: this.id,
      'log.file.name': path === STANDARD_INPUT ? undefined : basename(path),
    };
    const writtenMs = file && !isFollowed ? () => file.writtenMs : Date.now;
    const reading: Reading = {
      ...shared,
      source,
      // A followed file ends by itself, once all that is in it has been read.
      stopping: isFollowed ? new AbortController().signal : stopping,
      tally: this.tally,
      notes: this.notes,
      calendar: { ...calendar, writtenMs },
      origin: { service, usualService: serviceAfter(path), resource, now: undefined },
    };
    try {
      for await (const bytes of generations)
        await readSource(
          unpacked(bytes, (count) => {
            this.bytesRead += count;
          }),
          reading,
        );
      this.files++;
    } catch (error) {
      if (error instanceof ClientError) throw error;
      const isSkipped = error instanceof NotTextError && source.isFound;
      const message = `${isSkipped ? 'Left out' : 'Cannot import'} ${path === STANDARD_INPUT ? 'the input' : path}: ${messageOf(error)}.`;
      this.#progress.above(() => (isSkipped ? terminalLog.warn : printError)(message));
      this.hasFailed ||= !isSkipped;
    }
  }
}
