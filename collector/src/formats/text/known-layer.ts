import { type Layer, noFields } from '../fields/entry.ts';
import { levelIn, levelOfStatus } from '../fields/levels.ts';
import { given, typedValue } from '../fields/values.ts';
import type { Calendar } from '../time/calendar.ts';
import { momentOf } from '../time/stamps.ts';
import { requestFields } from './access-log.ts';
import { KNOWN_FORMATS, type KnownFormat } from './known-formats.ts';

/** A line in one of the known formats. */
export function knownLayer(line: string, calendar: Calendar): Layer | undefined {
  for (const format of KNOWN_FORMATS) {
    const groups = format.pattern.exec(line)?.groups;
    const layer = groups && layerOf(format, groups, calendar);
    if (layer) return layer;
  }
  return undefined;
}

function layerOf(
  { name, levels, isWhole }: KnownFormat,
  groups: Record<string, string | undefined>,
  calendar: Calendar,
): Layer | undefined {
  const { time: stamp, level: word, message = '', request } = groups;
  const time = stamp === undefined ? undefined : momentOf(inUsualForm(stamp, name), calendar);
  const level = word === undefined ? undefined : (levels?.[word] ?? levelIn(word));
  if ((stamp && !time) || (word && !level)) return undefined;
  const attributes = noFields();
  for (const key in groups) {
    const text = given(groups[key]);
    if (text && key !== 'time' && key !== 'level' && key !== 'message' && key !== 'request')
      attributes[key] = typedValue(text);
  }
  if (request === undefined)
    return { kind: isWhole ? 'whole' : 'event', format: name, time, level, body: message, attributes };
  const { status = '' } = groups;
  if (!/^-?\d*$/.test(status)) return undefined;
  Object.assign(attributes, requestFields(request.trim()));
  // A request that got no answer has no status, or 0, or -1.
  const outcome = Number(status) > 0 ? levelOfStatus(Number(status)) : 'warn';
  return { kind: 'whole', format: name, time, level: outcome, body: `${request} ${status}`, attributes };
}

/** klog runs the month and the day together, AWS means UTC where it names no zone, and zerolog leaves out the seconds. */
function inUsualForm(stamp: string, format: string): string {
  if (format === 'klog') return stamp.replace(/^(\d\d)(\d\d) /, '$1-$2 ');
  if (format === 'zerolog') return stamp.replace(/[AP]M$/, ':00 $&');
  return format.startsWith('AWS') && !stamp.endsWith('Z') ? `${stamp}Z` : stamp;
}
