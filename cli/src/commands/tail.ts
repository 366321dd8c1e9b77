import { setTimeout } from 'node:timers/promises';
import type { LogsResponse, SpansResponse, TailEvents } from '@lanner/protocol/api-types';
import { createParser, type EventSourceMessage } from 'eventsource-parser';
import { Api, ClientError, type Parameters } from '../client/api.ts';
import { formatCount } from '../output/format.ts';
import { formatRecords, headerOf, RECORD_FORMATS, type StoredRecord } from '../output/records.ts';
import { type SearchFlags, searchOf, signalOf } from '../output/search.ts';
import { write } from '../output/stdout.ts';
import { type Kind, oneOf, read } from '../settings/kinds.ts';
import { stopSignal } from '../system/stop-signal.ts';
import { printNote } from '../system/terminal.ts';

/** The route that lists a signal's records, and the event that brings new ones. */
const LISTS = { logs: 'logs', traces: 'spans' };

const RECONNECT_MS = 500;

/** Lanner sends a heartbeat every 15 s. */
const SILENCE_MS = 40_000;

const MAX_EARLIER = 10_000;

const EARLIER: Kind<number> = {
  expected: `a whole number from 0 to ${MAX_EARLIER}`,
  parse: (text) => (/^\d+$/.test(text) && Number(text) <= MAX_EARLIER ? Number(text) : undefined),
};

/** Prints records as they arrive, until it is stopped. It goes on through a restart of Lanner with no gap and no repeat. */
export async function tail(words: string[], flags: SearchFlags & { lines?: string }): Promise<void> {
  const format = read(oneOf(RECORD_FORMATS), flags.format, '--format') ?? 'text';
  const earlier = read(EARLIER, flags.lines, '--lines');
  const { q, regex } = searchOf(words, flags);
  const signal = signalOf(flags);
  const api = await Api.find(flags);
  const stopping = stopSignal();
  const place: { after: string | undefined } = { after: undefined };
  let opening = headerOf(format, signal);
  if (earlier || flags.since) {
    const {
      records,
      next,
      tail: after,
    } = await api.get<LogsResponse | SpansResponse>(LISTS[signal], {
      q,
      regex,
      since: flags.since,
      limit: earlier || MAX_EARLIER,
    });
    if (next && !earlier)
      printNote(`Of the stored matches, only the newest ${formatCount(MAX_EARLIER)} are shown.`);
    opening += formatRecords(records.reverse(), format);
    place.after = after;
  }
  for (let isLost = false; !stopping.aborted; ) {
    try {
      for await (const records of steps(api, { q, regex, signal }, place, stopping)) {
        if (isLost) printNote('Following again.');
        isLost = false;
        await write(opening + formatRecords(records, format));
        opening = '';
      }
    } catch (error) {
      if (stopping.aborted) return;
      const mayPass =
        error instanceof ClientError
          ? error.mayPass
          : error instanceof TypeError || (error as Error).name === 'AbortError';
      if (!mayPass || place.after === undefined) throw error;
    }
    if (!isLost && !stopping.aborted) printNote('Lanner is away. Waiting for it.');
    isLost = true;
    await setTimeout(RECONNECT_MS, undefined, { signal: stopping }).catch(() => {});
  }
}

/** One connection's records. `place` moves past those that have been given out. */
async function* steps(
  api: Api,
  search: Parameters,
  place: { after: string | undefined },
  stopping: AbortSignal,
): AsyncGenerator<StoredRecord[]> {
  const connection = new AbortController();
  const hangUp = (): void => connection.abort();
  const silence = globalThis.setTimeout(hangUp, SILENCE_MS);
  stopping.addEventListener('abort', hangUp);
  try {
    const { body } = await api.request(
      'tail',
      { ...search, after: place.after },
      { signal: connection.signal },
    );
    const events: EventSourceMessage[] = [];
    const parser = createParser({ onEvent: (event) => events.push(event) });
    for await (const text of body?.pipeThrough(new TextDecoderStream()) ?? []) {
      silence.refresh();
      // The first place comes with a heartbeat, which has no data and so is no event.
      place.after ??= /^id: (\w+)$/m.exec(text)?.[1];
      parser.feed(text);
      const records: StoredRecord[][] = [];
      for (const { event, data, id } of events.splice(0)) {
        if (Object.values(LISTS).includes(event ?? '')) records.push(JSON.parse(data));
        if (event === 'skipped')
          printNote(
            `${formatCount((JSON.parse(data) as TailEvents['skipped']).count, 'record')} went by too fast to show.`,
          );
        place.after = id ?? place.after;
      }
      yield records.flat();
    }
  } finally {
    clearTimeout(silence);
    stopping.removeEventListener('abort', hangUp);
    hangUp();
  }
}
