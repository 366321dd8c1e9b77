import { type Fields, type Layer, mergeFields } from '../fields/entry.ts';
import { entryFrom } from '../fields/fields.ts';
import { isObject } from '../fields/json.ts';
import { planFor } from '../fields/names.ts';
import type { Calendar } from '../time/calendar.ts';

/** Where loggers keep a stack: beside the message, or in the map of the error. */
const STACK_KEYS = [
  'stack',
  'stacktrace',
  'stack_trace',
  'error.stack_trace',
  'exc_info',
  '@x',
  'Exception',
  'exception',
];
const ERROR_KEYS = ['err', 'error'];

/** Where the dashboard looks for one. */
const STACK_KEY = 'exception.stacktrace';

/** Its bodies are what a program logged, and come back as they were. */
export const OWN_JSON = 'JSON lines (Lanner)';

export const isOtlp = (object: Fields): boolean =>
  Array.isArray(
    object.resourceLogs ??
      object.resource_logs ??
      object.resourceSpans ??
      object.resource_spans ??
      object.resourceMetrics ??
      object.resource_metrics,
  );

/** An object of pino, winston, bunyan, zap, Lanner or any other logger or export. It takes the object over. */
export function jsonLayer(object: Fields, calendar: Calendar): Layer {
  if ('body' in object && isObject(object.attributes)) return ownLayer(object, calendar);
  const plan = planFor(Object.keys(object));
  const { dialect } = plan;
  const maker = dialect?.name ?? makerOf(object);
  const isPino = !dialect && typeof object.level === 'number';
  const isShipped =
    typeof object.log === 'string' && object.message === undefined && object.msg === undefined;
  const stream = dialect?.stream?.map((key) => object[key]).join(' ');
  const entry = entryFrom(maker ? `JSON lines (${maker})` : 'JSON lines', object, calendar, plan);
  if (isPino && typeof object.name === 'string' && !entry.service) {
    entry.service = object.name;
    object.name = undefined;
  }
  moveStack(object, object);
  for (const key of ERROR_KEYS) if (isObject(object[key])) moveStack(object[key], object);
  // A logger says the level. What has none, or has its text under `log`, is likely a shipper's, around some program's line.
  entry.kind = dialect?.carries ?? ((entry.level || dialect) && !isShipped ? 'whole' : 'message');
  entry.stream = stream;
  return entry;
}

function moveStack(from: Fields, attributes: Fields): void {
  for (const key of STACK_KEYS) {
    const stack = from[key];
    if (typeof stack !== 'string' || attributes[STACK_KEY] !== undefined) continue;
    // Under these names there may be just a type or a message.
    if (/^exception$/i.test(key) && !stack.includes('\n')) continue;
    attributes[STACK_KEY] = stack;
    from[key] = undefined;
  }
}

function makerOf({ v, level, time, ts, message, msg }: Fields): string | undefined {
  if (typeof level === 'number') return v === 0 && typeof time === 'string' ? 'bunyan' : 'pino';
  if (level && ts && msg !== undefined) return 'zap';
  return level && message !== undefined && !time ? 'winston' : undefined;
}

/** What the SDK's `json` format and `lanner export` write. */
function ownLayer(object: Fields, calendar: Calendar): Layer {
  const { attributes, resource, eventName, ...others } = object;
  const { severityNumber, severityText } = others;
  const isExported = typeof severityNumber === 'number' && typeof severityText === 'string';
  // These describe the record's life in another Lanner.
  if (isExported)
    for (const key of [
      'id',
      'observedTime',
      'bodyFields',
      'bodyMessage',
      'scope',
      'flags',
      'droppedAttributesCount',
      'severityNumber',
      'severityText',
    ])
      delete others[key];
  const entry = entryFrom(OWN_JSON, others, calendar);
  return {
    ...entry,
    ...(isExported && { severity: severityNumber, level: severityText }),
    attributes: mergeFields(attributes as Fields, {
      ...others,
      resource: isObject(resource) ? undefined : resource,
    }),
    resource: isObject(resource) ? resource : undefined,
    eventName: typeof eventName === 'string' ? eventName : undefined,
  };
}
