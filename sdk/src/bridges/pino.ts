import { describe, exceptionAttributes } from '../arguments.ts';
import { callerOf } from '../caller.ts';
import { FLUSH_TIMEOUT_MS, WHOLE } from '../limits.ts';
import { redactAttributes } from '../redact.ts';
import { INFO, MAX_SEVERITY, TRACE } from '../severity.ts';
import type { Attributes } from '../sink.ts';
import { snapshot } from '../snapshot.ts';
import { isPlainObject } from '../value-types.ts';
import type { Voice } from '../voice.ts';
import { severityOfName } from './levels.ts';
import type { BridgeOptions, PinoDestination } from './types.ts';

interface Config {
  messageKey: string;
  errorKey: string;
  levels?: { values: Record<string, number> };
}

/** It reads pino's JSON and not its arguments, so that pino's serializers, mixins and redaction all apply. */
export function pinoDestination(voice: Voice, options: BridgeOptions | undefined): PinoDestination {
  const { caller = voice.family.settings.caller } = options ?? {};
  let config: Config = { messageKey: 'msg', errorKey: 'err' };

  function write(line: string): void {
    const { [config.messageKey]: message = '', ...fields } = parse(line, config.messageKey);
    // The record has its own time, and the resource has the process and host.
    const { level, time: _time, pid: _pid, hostname: _hostname, ...rest } = fields;
    const severity = severityOfName(level) ?? severityOfNumber(config.levels?.values[String(level)] ?? level);
    if (!voice.isOn(severity)) return;
    const { [config.errorKey]: error, ...others } = rest;
    const isError = isPlainObject(error) && typeof error.stack === 'string';
    const attributes = isError ? { ...others, ...exceptionOf(error) } : rest;
    const body = describe(message, voice.family.settings.redact);
    voice.emit(severity, body, { ...(caller && callerOf(write)), ...attributes });
  }

  /** Paths are written as pino's users know them, such as `err.config`. */
  function exceptionOf(error: Attributes): Attributes {
    const { redact } = voice.family.settings;
    const { errorKey } = config;
    const copy = snapshot(error, WHOLE, 'error');
    const shown = redact ? redactAttributes({ [errorKey]: copy }, redact)[errorKey] : copy;
    return exceptionAttributes(shown);
  }

  const destination = {
    // By this pino tells a stream from its options.
    writable: true,
    write,
    flush: (done?: () => void) => void voice.family.flush(FLUSH_TIMEOUT_MS).then(() => done?.()),
    emit(event: string, message?: { code?: string; config: Config }): void {
      if (event === 'message' && message?.code === 'PINO_CONFIG') config = message.config;
    },
  };
  return destination;
}

function parse(line: string, messageKey: string): Attributes {
  try {
    const value: unknown = JSON.parse(line);
    if (isPlainObject(value)) return value;
  } catch {
    // Whatever else is written here is kept as a message.
  }
  return { [messageKey]: describe(line, undefined).trimEnd() };
}

/** pino's levels are 10 apart, from 10, and OpenTelemetry's are 4 apart, from 1. */
function severityOfNumber(level: unknown): number {
  if (typeof level !== 'number') return INFO;
  return Math.min(MAX_SEVERITY, Math.max(TRACE, TRACE + Math.floor(((level - 10) * 4) / 10)));
}
