import { describe, exceptionUnder } from '../core/arguments.ts';
import { callerOf } from '../core/caller.ts';
import type { LoggerCore } from '../core/logger-core.ts';
import { FLUSH_TIMEOUT_MS, WHOLE } from '../limits.ts';
import { mutePinoCopies } from '../platform/node/instrumentation.ts';
import type { Attributes } from '../record/log-record.ts';
import { INFO } from '../record/severity.ts';
import { snapshot } from '../record/snapshot.ts';
import { isPlainObject } from '../record/value-types.ts';
import { severityOfNumber } from '../settings/pino-levels.ts';
import { severityOfName } from './levels.ts';
import type { BridgeOptions, PinoDestination } from './types.ts';

interface Config {
  messageKey: string;
  errorKey: string;
  levels?: { values: Record<string, number> };
}

/** It reads pino's JSON and not its arguments, so that pino's serializers, mixins and redaction all apply. */
export function pinoDestination(core: LoggerCore, options: BridgeOptions | undefined): PinoDestination {
  const { caller = core.shared.settings.caller } = options ?? {};
  let config: Config = { messageKey: 'msg', errorKey: 'err' };

  function write(line: string): void {
    const { [config.messageKey]: message = '', ...fields } = parse(line, config.messageKey);
    // The record has its own time, and the resource has the process and host.
    const { level, time: _time, pid: _pid, hostname: _hostname, ...rest } = fields;
    const number = config.levels?.values[String(level)] ?? level;
    const severity = severityOfName(level) ?? (typeof number === 'number' ? severityOfNumber(number) : INFO);
    if (!core.isOn(severity)) return;
    const { [config.errorKey]: error, ...others } = rest;
    const isError = isPlainObject(error) && typeof error.stack === 'string';
    const attributes = isError
      ? { ...others, ...exceptionUnder(config.errorKey, snapshot(error, WHOLE, 'error'), core.redact) }
      : rest;
    const body = describe(message, core.redact);
    core.emit(severity, body, { ...(caller && callerOf(write)), ...attributes });
  }

  const destination = {
    // By this pino tells a stream from its options.
    writable: true,
    write,
    flush: (done?: () => void) => void core.shared.flush(FLUSH_TIMEOUT_MS).then(() => done?.()),
    emit(event: string, message?: { code?: string; config: Config }): void {
      if (event === 'message' && message?.code === 'PINO_CONFIG') config = message.config;
    },
  };
  mutePinoCopies(destination, core.shared.settings, (level) => core.isOn(severityOfNumber(level)));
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
