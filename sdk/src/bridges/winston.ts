import { describe, exceptionAttributes } from '../core/arguments.ts';
import { callerOf } from '../core/caller.ts';
import type { LoggerCore } from '../core/logger-core.ts';
import { WHOLE } from '../limits.ts';
import { muteWinstonCopies } from '../platform/node/instrumentation.ts';
import { newObjectStream } from '../platform/node/object-stream.ts';
import { STACK_KEY } from '../record/keys.ts';
import { redactedSnapshot } from '../record/redact.ts';
import { INFO } from '../record/severity.ts';
import { emptyMap, keysOf, read, snapshot } from '../record/snapshot.ts';
import { isError } from '../record/value-types.ts';
import { severityOfName } from './levels.ts';
import type { WinstonOptions } from './types.ts';

/** The level before any format has coloured it, and the arguments after the message. */
const LEVEL = Symbol.for('level');
const SPLAT = Symbol.for('splat');
const NOT_ATTRIBUTES = ['level', 'message', 'stack', 'timestamp'];

interface Parent {
  level: string;
  levels: Record<string, number>;
  defaultMeta?: unknown;
  transports?: readonly object[];
}

interface Transport {
  level: string | undefined;
  silent: boolean;
  on(event: 'pipe', listener: (parent: Parent) => void): void;
}

/** What winston asks of a transport is a stream of objects, so the SDK needs no part of winston. */
export function winstonTransport(core: LoggerCore, options: WinstonOptions | undefined): object {
  const { caller = core.shared.settings.caller, level, handleExceptions, handleRejections } = options ?? {};
  let parent: Parent | undefined;
  let hasTaken = false;

  function takes(info: object): boolean {
    const lowest = transport.level ?? parent?.level;
    const isBelow = parent && lowest !== undefined && parent.levels[levelOf(info)] > parent.levels[lowest];
    const isUnwanted =
      (read(info, 'exception') === true && !handleExceptions) ||
      (read(info, 'rejection') === true && !handleRejections);
    return !transport.silent && !isBelow && !isUnwanted && core.isOn(severityOf(info));
  }

  function muteCopies(): void {
    const transports = () => parent?.transports ?? [];
    muteWinstonCopies(
      transports(),
      core.shared.settings,
      (info) => transports().includes(transport) && takes(info),
    );
  }

  function take(info: object, entry: (...args: never[]) => void): void {
    // The instrumentation adds its transport after those that the logger is created with.
    if (!hasTaken) muteCopies();
    hasTaken = true;
    if (takes(info)) emitInfo(core, info, Object(parent?.defaultMeta), caller ? callerOf(entry) : undefined);
  }

  const transport = Object.assign(newObjectStream(take), {
    name: 'lanner',
    level,
    silent: false,
    handleExceptions,
    handleRejections,
    /** winston calls this, and not `write`, with an uncaught exception. */
    log(info: object, done?: () => void): void {
      take(info, take);
      done?.();
    },
  }) as object as Transport;
  transport.on('pipe', (source) => {
    if (source.levels) parent = source;
    muteCopies();
  });
  return transport;
}

function levelOf(info: object): string {
  return describe(Reflect.get(info, LEVEL) ?? read(info, 'level'), undefined);
}

function severityOf(info: object): number {
  return severityOfName(levelOf(info)) ?? INFO;
}

function emitInfo(core: LoggerCore, info: object, defaults: object, caller: object | undefined): void {
  const message = read(info, 'message');
  const splat: unknown = Reflect.get(info, SPLAT);
  const candidates = [info, message, ...(Array.isArray(splat) ? splat : [])];
  const error = candidates.find(isError);
  const attributes = Object.assign(emptyMap<unknown>(), caller);
  for (const key of keysOf(info)) {
    if (NOT_ATTRIBUTES.includes(key)) continue;
    const value = read(info, key);
    // winston mixes an error's fields with its own, which would bring back what the error's toJSON leaves out.
    const isOfError = error !== undefined && read(error, key) === value && !(key in defaults);
    if (!isOfError) attributes[key] = value;
    else if (read(error, 'toJSON') === undefined) attributes[key] = snapshot(value, WHOLE, 'error');
  }
  if (error === undefined) {
    attributes[STACK_KEY] ??= read(info, 'stack');
  } else {
    Object.assign(attributes, exceptionAttributes(redactedSnapshot(error, core.redact)));
    // winston writes the level onto an error that is logged alone.
    if (error === info) delete attributes['exception.level'];
  }
  const text = isError(message) ? read(message, 'message') : message;
  core.emit(severityOf(info), describe(text ?? '', core.redact), attributes);
}
