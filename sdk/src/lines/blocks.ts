// The line types that show more than one line.
import { describe } from '../core/arguments.ts';
import type { LoggerCore } from '../core/logger-core.ts';
import { WHOLE } from '../limits.ts';
import { BYTES_KEY, JSON_KEY, LINE_NUMBER_KEY } from '../record/keys.ts';
import { redactedSnapshot } from '../record/redact.ts';
import { ERROR, INFO } from '../record/severity.ts';
import { snapshot } from '../record/snapshot.ts';

export function check(core: LoggerCore, isOk: unknown, args: unknown[]): void {
  core.say(isOk ? INFO : ERROR, args, isOk ? 'ok' : 'err');
}

export function checkAll(core: LoggerCore, isOk: unknown, title: unknown, lines: unknown): void {
  const { redact } = core;
  check(core, isOk, [`${describe(title, redact)}: ${Boolean(isOk)}`]);
  for (const line of listOf(lines)) check(core, isOk, [`   - ${describe(line, redact)}`]);
}

export function output(core: LoggerCore, lineNumber: unknown, args: unknown[]): void {
  core.say(INFO, args, 'output', { [LINE_NUMBER_KEY]: lineNumber ?? undefined });
}

export function numOutput(core: LoggerCore, lines: unknown): void {
  for (const [index, line] of listOf(lines).entries()) output(core, index + 1, [line]);
}

export function json(core: LoggerCore, value: unknown, args: unknown[]): void {
  if (!core.isOn(INFO)) return;
  core.say(INFO, args, 'json', {
    [JSON_KEY]: redactedSnapshot(parsed(value), core.redact),
  });
}

export function hex(core: LoggerCore, data: unknown, args: unknown[]): void {
  if (core.isOn(INFO)) core.say(INFO, args, 'hex', { [BYTES_KEY]: bytesOf(data, core) });
}

/** Text that holds a JSON object or array is shown as that. */
function parsed(value: unknown): unknown {
  try {
    return typeof value === 'string' && /^\s*[[{]/.test(value) ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

function bytesOf(data: unknown, core: LoggerCore): unknown {
  try {
    if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  } catch {
    // Its buffer has been transferred.
  }
  const copy = snapshot(data, WHOLE);
  if (copy instanceof Uint8Array) return copy;
  const isByte = (item: unknown) => typeof item === 'number' && (item & 0xff) === item;
  if (Array.isArray(copy) && copy.every(isByte)) return Uint8Array.from(copy as number[]);
  return new TextEncoder().encode(describe(data, core.redact));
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
