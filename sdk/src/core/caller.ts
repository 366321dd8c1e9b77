import type { Attributes } from '../record/log-record.ts';
import { BOUND_NAME } from './bound-methods.ts';

// https://opentelemetry.io/docs/specs/semconv/registry/attributes/code/
export const FILE_KEY = 'code.file.path';

const FRAME = /^\s*at (?:async )?(?:(.*?) \()?(.+):(\d+):\d+\)?$/;
/** Frames that only pass a record on. */
const PASSING = /^node:|[/\\]node_modules[/\\](?:pino|winston|readable-stream)[/\\]/;
const BOUND_FRAME = new RegExp(`^.*${BOUND_NAME}.*\\n?`, 'gm');
const MAX_FRAMES = 30;

interface Frame {
  readonly name: string | undefined;
  readonly file: string;
  readonly line: number;
}

/** Where the program called a method of the class `className`, which a bundler may have renamed. */
export function callerOfClass(className: string): Attributes | undefined {
  const frames = framesAbove(callerOfClass);
  const entry = frames.findIndex((frame) => isMethod(frame, className));
  return entry < 0 ? undefined : attributesOf(frames.slice(entry).find((frame) => !isOwn(frame)));

  // The program may have a class of the same name, but not in the SDK's file.
  function isOwn(frame: Frame): boolean {
    return frame.file === frames[0].file && isMethod(frame, className);
  }
}

/** Where the program made the call that led, through a logging library, to `entry`. */
export function callerOf(entry: (...args: never[]) => unknown): Attributes | undefined {
  return attributesOf(framesAbove(entry).find(({ file }) => !PASSING.test(file)));
}

/** The stack above `entry` as text, which has been through the program's source maps. */
export function stackAbove(entry: (...args: never[]) => unknown): string {
  const holder: { stack?: unknown } = {};
  const limit = Error.stackTraceLimit;
  // Reflect.set does not throw where built-in objects are frozen.
  Reflect.set(Error, 'stackTraceLimit', MAX_FRAMES);
  try {
    Error.captureStackTrace(holder, entry);
    return typeof holder.stack === 'string'
      ? holder.stack.replace(/^(?!\s*at ).*\n?/, '').replace(BOUND_FRAME, '')
      : '';
  } catch {
    // Not every engine can do this, and the program's own prepareStackTrace may throw.
    return '';
  } finally {
    Reflect.set(Error, 'stackTraceLimit', limit);
  }
}

function framesAbove(entry: (...args: never[]) => unknown): Frame[] {
  return stackAbove(entry)
    .split('\n')
    .flatMap((text) => {
      const match = FRAME.exec(text);
      return match ? [{ name: match[1], file: match[2], line: Number(match[3]) }] : [];
    });
}

function isMethod({ name }: Frame, className: string): boolean {
  return name?.startsWith(`${className}.`) ?? false;
}

function attributesOf(frame: Frame | undefined): Attributes | undefined {
  if (frame === undefined) return undefined;
  return { [FILE_KEY]: pathOf(frame.file), 'code.line.number': frame.line, 'code.function.name': frame.name };
}

function pathOf(file: string): string {
  if (!file.startsWith('file:///')) return file;
  try {
    return decodeURIComponent(new URL(file).pathname).replace(/^\/(?=[a-z]:)/i, '');
  } catch {
    return file;
  }
}
