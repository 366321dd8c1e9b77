/** Kinds of value that several settings have. Each gives undefined for text that is not of its kind. */

import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { parseDurationMs } from '@lanner/protocol/query';

const SIZE_UNITS = ['b', 'k', 'm', 'g', 't'];

export function parseSwitch(text: string): boolean | undefined {
  if (/^(?:true|yes|on|1)$/i.test(text)) return true;
  return /^(?:false|no|off|0)$/i.test(text) ? false : undefined;
}

/** Units are powers of 1024, with or without the "i". */
export function parseSize(text: string, minBytes: number): number | undefined {
  const match = /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/i.exec(text);
  const bytes = match
    ? Math.floor(Number(match[1]) * 1024 ** SIZE_UNITS.indexOf(match[2]?.toLowerCase() ?? 'b'))
    : 0;
  return bytes >= minBytes && Number.isSafeInteger(bytes) ? bytes : undefined;
}

/** In milliseconds. The usual most is what a timer can wait. */
export function parseDuration(text: string, minMs: number, maxMs = 2 ** 31 - 1): number | undefined {
  // A capital M is more likely meant as months than as minutes.
  const ms = /M$/.test(text) ? undefined : parseDurationMs(text.replaceAll(' ', '').toLowerCase());
  return ms !== undefined && ms >= minMs && ms <= maxMs ? ms : undefined;
}

export function parsePath(text: string, folder: string): string {
  return resolve(
    folder,
    text.replace(/^~(?=$|[/\\])/, () => homedir()),
  );
}

export function wordsIn(text: string): string[] {
  return text.split(/[\s,]+/).filter(Boolean);
}

/** One or more of `choices`, in any case. They come back in the order of `choices`. */
export function parseSome<Choice extends string>(
  text: string,
  choices: readonly Choice[],
): Choice[] | undefined {
  const names = new Set(wordsIn(text.toLowerCase()));
  const chosen = choices.filter((choice) => names.has(choice));
  return chosen.length > 0 && chosen.length === names.size ? chosen : undefined;
}
