import type { Entry } from '../entry.ts';
import type { Calendar } from '../time/calendar.ts';
import { entryFrom } from './fields.ts';

export type JsonObject = Record<string, unknown>;

/** A string, so that it is passed over; a whole number that a double would round; or what Python writes for a NaN. */
const INEXACT = /"(?:[^"\\]|\\.)*"|(?<![\d.eE+-])(-?\d{16,})(?![\d.eE])|(-?Infinity|NaN)/g;
const MAY_BE_INEXACT = /[:,[]\s*(?:-?\d{16}|NaN|-?Infinity)/;
const NUMBER_MARK = '\u0000number ';

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Keeps every digit. Undefined for text that is no JSON. */
export function parseJson(text: string): unknown {
  try {
    if (!MAY_BE_INEXACT.test(text)) return JSON.parse(text);
    const marked = text.replace(INEXACT, (match, whole, special) =>
      whole || special ? JSON.stringify(NUMBER_MARK + match) : match,
    );
    return JSON.parse(marked, (_, value) => {
      if (typeof value !== 'string' || !value.startsWith(NUMBER_MARK)) return value;
      const number = value.slice(NUMBER_MARK.length);
      return /\d/.test(number) ? BigInt(number) : Number(number);
    });
  } catch {
    return undefined;
  }
}

export const isOtlp = (object: JsonObject): boolean =>
  Array.isArray(object.resourceLogs ?? object.resource_logs);

/** A line of pino, winston, bunyan, zap, Lanner or any other logger. */
export function jsonEntry(object: JsonObject, calendar: Calendar): Entry {
  if ('body' in object && isObject(object.attributes)) return ownEntry(object, calendar);
  const entry = entryFrom(`JSON lines${makerOf(object)}`, object, calendar);
  const attributes = entry.attributes ?? {};
  if (typeof object.level === 'number' && typeof object.name === 'string' && !entry.service) {
    entry.service = object.name;
    delete attributes.name;
  }
  // Where the dashboard looks for a stack. The logger's own field keeps the rest of the error.
  for (const holder of [attributes, attributes.err, attributes.error].filter(isObject)) {
    const key = ['stack', 'stacktrace', 'stack_trace', 'exc_info', '@x'].find(
      (name) => typeof holder[name] === 'string',
    );
    if (!key || 'exception.stacktrace' in attributes) continue;
    attributes['exception.stacktrace'] = holder[key];
    delete holder[key];
  }
  return entry;
}

function makerOf({ v, level, time, ts, message, msg }: JsonObject): string {
  if (typeof level === 'number') return v === 0 && typeof time === 'string' ? ' (bunyan)' : ' (pino)';
  if (level && ts && msg !== undefined) return ' (zap)';
  return level && message !== undefined && !time ? ' (winston)' : '';
}

/** What the SDK's `json` format and `lanner export` write. */
function ownEntry(object: JsonObject, calendar: Calendar): Entry {
  const { attributes, resource, severityNumber, severityText, eventName, ...others } = object;
  const isExported = typeof severityNumber === 'number' && typeof severityText === 'string';
  // These describe the record's life in another Lanner.
  if (isExported)
    for (const key of ['id', 'observedTime', 'scope', 'flags', 'droppedAttributesCount']) delete others[key];
  const entry = entryFrom('JSON lines (Lanner)', others, calendar);
  return {
    ...entry,
    ...(isExported && { severity: severityNumber, level: severityText }),
    attributes: { ...entry.attributes, ...(attributes as JsonObject) },
    resource: isObject(resource) ? resource : undefined,
    eventName: typeof eventName === 'string' ? eventName : undefined,
  };
}
