// The line types that show more than one line.
import { describe } from '../arguments.ts';
import { BYTES_KEY, JSON_KEY, LINE_NUMBER_KEY } from '../keys.ts';
import { WHOLE } from '../limits.ts';
import { redactedSnapshot } from '../redact.ts';
import { ERROR, INFO } from '../severity.ts';
import { snapshot } from '../snapshot.ts';
import type { Voice } from '../voice.ts';

export function check(voice: Voice, isOk: unknown, args: unknown[]): void {
  voice.say(isOk ? INFO : ERROR, args, isOk ? 'ok' : 'err');
}

export function checkAll(voice: Voice, isOk: unknown, title: unknown, lines: unknown): void {
  const { redact } = voice;
  check(voice, isOk, [`${describe(title, redact)}: ${Boolean(isOk)}`]);
  for (const line of listOf(lines)) check(voice, isOk, [`   - ${describe(line, redact)}`]);
}

export function output(voice: Voice, lineNumber: unknown, args: unknown[]): void {
  voice.say(INFO, args, 'output', { [LINE_NUMBER_KEY]: lineNumber ?? undefined });
}

export function numOutput(voice: Voice, lines: unknown): void {
  for (const [index, line] of listOf(lines).entries()) output(voice, index + 1, [line]);
}

export function json(voice: Voice, value: unknown, args: unknown[]): void {
  if (!voice.isOn(INFO)) return;
  voice.say(INFO, args, 'json', {
    [JSON_KEY]: redactedSnapshot(parsed(value), voice.redact),
  });
}

export function hex(voice: Voice, data: unknown, args: unknown[]): void {
  if (voice.isOn(INFO)) voice.say(INFO, args, 'hex', { [BYTES_KEY]: bytesOf(data, voice) });
}

/** Text that holds a JSON object or array is shown as that. */
function parsed(value: unknown): unknown {
  try {
    return typeof value === 'string' && /^\s*[[{]/.test(value) ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

function bytesOf(data: unknown, voice: Voice): unknown {
  try {
    if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  } catch {
    // Its buffer has been transferred.
  }
  const copy = snapshot(data, WHOLE);
  if (copy instanceof Uint8Array) return copy;
  const isByte = (item: unknown) => typeof item === 'number' && (item & 0xff) === item;
  if (Array.isArray(copy) && copy.every(isByte)) return Uint8Array.from(copy as number[]);
  return new TextEncoder().encode(describe(data, voice.redact));
}

/** Text is split into its lines, and anything else that is not a list is one line. */
function listOf(lines: unknown): unknown[] {
  if (lines === undefined || lines === null || lines === '') return [];
  if (typeof lines === 'string') return lines.replace(/\r?\n$/, '').split(/\r?\n/);
  try {
    return [...(lines as Iterable<unknown>)];
  } catch {
    return [lines];
  }
}
