import { STORED_SIGNALS, type StoredSignal } from '@lanner/collector/client';
import type { LogRecord } from '@lanner/protocol/api-types';
import { type Api, ClientError, type Parameters } from '../client/api.ts';
import type { ConnectionFlags } from '../client/connection.ts';
import { type Kind, oneOf, read } from '../settings/kinds.ts';
import type { StoredRecord } from './records.ts';

export interface SearchFlags extends ConnectionFlags {
  regex?: string;
  since?: string;
  until?: string;
  limit?: string;
  format?: string;
  signal?: string;
}

export const COUNT: Kind<number> = {
  expected: 'a whole number from 1 on',
  parse: (text) => (/^[1-9]\d{0,14}$/.test(text) ? Number(text) : undefined),
};

export function signalOf(flags: SearchFlags): StoredSignal {
  return read(oneOf(STORED_SIGNALS), flags.signal, '--signal') ?? 'logs';
}

/** A query may come as several arguments. The shell has taken the quotes off a phrase among them. */
export function searchOf(words: string[], flags: SearchFlags): Parameters {
  const { regex, since, until } = flags;
  const quoted = (word: string): string =>
    words.length > 1 && /^[^"()]* [^"()]*$/.test(word) ? word.replace(/^(-?[\w.]+:)?(.*)$/s, '$1"$2"') : word;
  return { q: words.map(quoted).join(' '), regex, since, until, signal: flags.signal && signalOf(flags) };
}

/** The bytes of an export, as they come. */
export async function* exported(api: Api, parameters: Parameters): AsyncGenerator<Uint8Array> {
  const { body } = await api.request('export', parameters);
  try {
    yield* body ?? [];
  } catch {
    throw new ClientError(
      'The answer was cut short, so the output is not complete. See that Lanner runs, and try again.',
    );
  }
}

export async function* exportedRecords<Stored extends StoredRecord = LogRecord>(
  api: Api,
  parameters: Parameters,
): AsyncGenerator<Stored[]> {
  const decoder = new TextDecoder();
  let partial = '';
  for await (const bytes of exported(api, parameters)) {
    const text = decoder.decode(bytes, { stream: true });
    const end = text.lastIndexOf('\n');
    if (end >= 0) yield (partial + text.slice(0, end)).split('\n').map((line) => JSON.parse(line));
    partial = (end >= 0 ? '' : partial) + text.slice(end + 1);
  }
}
