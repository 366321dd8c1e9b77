/** Finds a record's own fields among named values, whether JSON, logfmt, a table or a pattern has named them. */

import { isUtf8 } from 'node:buffer';
import type { Calendar } from '../time/calendar.ts';
import type { Moment } from '../time/moment.ts';
import { momentOf } from '../time/stamps.ts';
import type { Entry, Fields, Layer } from './entry.ts';
import { isObject } from './json.ts';
import { levelIn, levelOfStatus } from './levels.ts';
import { type Place, type Plan, planFor } from './names.ts';
import { renderTemplate } from './templates.ts';

/** Where a template is kept once its message has been made. */
const TEMPLATE_KEY = 'message_template';

/**
 * The fields themselves become the entry's attributes. A value that is no good for its role, such as a time that
 * cannot be read, stays among them.
 */
export function entryFrom(
  format: string,
  fields: Fields,
  calendar: Calendar,
  plan = planFor(Object.keys(fields)),
): Layer {
  const template = templateIn(fields, plan);
  const entry: Layer = {
    kind: 'whole',
    stream: undefined,
    format,
    time: take(fields, plan.time, (value, key) => timeIn(value, key, fields, calendar)),
    level: take(fields, plan.level, levelIn),
    body: take(fields, plan.body, textIn, true),
    attributes: fields,
    service: take(fields, plan.service, (value) => (typeof value === 'string' && value ? value : undefined)),
    traceId: takeId(fields, plan.traceId, 32),
    spanId: takeId(fields, plan.spanId, 16),
  };
  if (template && entry.body === template.text) {
    entry.body = renderTemplate(template.text, template.values);
    if (entry.body !== template.text) fields[TEMPLATE_KEY] ??= template.text;
  }
  if (!entry.body) describeWithoutMessage(entry, fields, plan);
  return entry;
}

/** As `entryFrom` would find them, but without a change to the fields. */
export function levelOfFields(fields: Fields): string | undefined {
  return find(fields, planFor(Object.keys(fields)).level, levelIn)?.value;
}

export function messageOfFields(fields: Fields): string | undefined {
  const plan = planFor(Object.keys(fields));
  const text = find(fields, plan.body, textIn)?.value;
  const template = templateIn(fields, plan);
  return template && text === template.text ? renderTemplate(text, template.values) : text;
}

export function valueAt(fields: Fields, path: string[]): unknown {
  let value: unknown = fields;
  for (const key of path) value = isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  return value;
}

type Read<T> = (value: unknown, key: string) => T | undefined;

function find<T>(fields: Fields, places: Place[], read: Read<T>): { value: T; place: Place } | undefined {
  for (const place of places) {
    const { path } = place;
    const written = path.length === 1 ? fields[path[0]] : valueAt(fields, path);
    const value = written === undefined ? undefined : read(written, path[0]);
    if (value !== undefined) return { value, place };
  }
  return undefined;
}

function take<T>(fields: Fields, places: Place[], read: Read<T>, alsoNested = false): T | undefined {
  const found = find(fields, places, read);
  if (!found) return undefined;
  const { path, isTaken } = found.place;
  if (isTaken) fields[path[0]] = undefined;
  else if (alsoNested && /^(?:message|msg)$/.test(path[1]) && path[0] !== 'error')
    delete (fields[path[0]] as Fields)[path[1]];
  return found.value;
}

/** An id that had to be cut out of its field, or padded, stays there too. */
function takeId(fields: Fields, places: Place[], digits: number): string | undefined {
  const found = find(fields, places, (value) => idIn(value, digits));
  const key = found?.place.isTaken && found.place.path[0];
  if (key && fields[key] === found.value) fields[key] = undefined;
  return found?.value;
}

function idIn(value: unknown, digits: number): string | undefined {
  if (typeof value !== 'string') return undefined;
  // Google Cloud's path, W3C's traceparent, or a UUID. Zipkin and Jaeger also have trace ids of half the length.
  const hex = /(?<=\/traces\/|^00-)[\da-f]{32}/.exec(value)?.[0] ?? value.replaceAll('-', '');
  return (hex.length === digits || hex.length === 16) && /^(?!0+$)[\da-f]+$/i.test(hex)
    ? hex.padStart(digits, '0')
    : undefined;
}

function timeIn(value: unknown, key: string, fields: Fields, calendar: Calendar): Moment | undefined {
  if (isObject(value)) {
    const [seconds, nanos] = [value.seconds ?? value.epochSecond, value.nanos ?? value.nanoOfSecond ?? 0];
    return momentOf(value.$date ?? `${seconds}.${String(nanos).padStart(9, '0')}`, calendar);
  }
  if (typeof value !== 'string') return momentOf(value, calendar);
  const isClock = value.length < 19 && typeof fields.date === 'string' && /^\d\d?:\d\d/.test(value);
  const text = isClock ? `${fields.date} ${value}` : value;
  const lacksZone = /utc/i.test(key) && /:\d\d(?:[.,]\d+)?$/.test(text) && !/[+-]\d\d:\d\d$/.test(text);
  return momentOf(lacksZone ? `${text}Z` : text, calendar);
}

/** The journal writes a message with a control character as its bytes, and so does Node for a Buffer. */
function textIn(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  const items = isObject(value) && value.type === 'Buffer' ? value.data : value;
  if (!Array.isArray(items) || items.length === 0) return undefined;
  if (
    !items.every((item) => Number.isInteger(item) && item < 256 && (item >= 27 || (item >= 7 && item <= 13)))
  )
    return undefined;
  const bytes = Buffer.from(items);
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}

function templateIn(fields: Fields, { dialect }: Plan): { text: string; values: Fields } | undefined {
  if (!dialect?.template) return undefined;
  const { key, values: holder } = dialect.template;
  const [text, values] = [fields[key], holder ? fields[holder] : fields];
  // A copy, since a value may have a name that is about to be taken out.
  return typeof text === 'string' && isObject(values) ? { text, values: { ...values } } : undefined;
}

/** A request reads as an access log would have it. Otherwise a message that is no text, such as a map, is the body. */
function describeWithoutMessage(entry: Entry, fields: Fields, plan: Plan): void {
  const text = (value: unknown) => (typeof value === 'string' && value ? value : undefined);
  const [method, path] = [plan.method, plan.path].map((places) => find(fields, places, text)?.value);
  const status = find(fields, plan.status, (value) =>
    /^[1-5]\d\d$/.test(String(value)) ? Number(value) : undefined,
  )?.value;
  if (path && status && (method || path.includes(' HTTP/'))) {
    entry.body = `${method && !path.startsWith(method) ? `${method} ` : ''}${path} ${status}`;
    if (!entry.level || /^info$/i.test(entry.level)) entry.level = levelOfStatus(status);
  } else
    entry.body ??= take(
      fields,
      plan.body.filter(({ isTaken, path }) => isTaken && path[0] !== 'log'),
      (value) => value,
    );
}
