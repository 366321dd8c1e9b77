/** How what a wrapper says of a line and what the line says itself make one record. */

import { type Layer, mergeFields, TEXT } from './fields/entry.ts';
import { PATTERN } from './text/line-pattern.ts';
import { PLAIN } from './text/plain.ts';
import { SLOW_LOG } from './text/slow-log.ts';
import { ASSUMED, type Moment } from './time/moment.ts';

/** A line without a zone may be this far from its wrapper's time. */
const MAX_ZONE_DIFFERENCE_MS = 26 * 3_600_000;

export function within(outer: Layer, inner: Layer): Layer {
  const service = outer.service ?? inner.service;
  const attributes = mergeFields(inner.attributes, outer.attributes);
  const isNamed =
    outer.format === PLAIN ? inner.format !== TEXT : inner.format === SLOW_LOG || inner.format === PATTERN;
  return {
    kind: outer.kind === 'message' && inner.kind === 'prefix' ? 'message' : inner.kind,
    // The summary names the outermost format that says anything.
    format: isNamed ? inner.format : outer.format,
    body: inner.body,
    time: betterTime(outer.time, inner.time),
    level: inner.level ?? outer.level,
    severity: inner.level ? inner.severity : outer.severity,
    attributes:
      inner.service && inner.service !== service
        ? mergeFields(attributes, { 'log.service': inner.service })
        : attributes,
    service,
    resource: mergeFields(inner.resource, outer.resource),
    traceId: inner.traceId ?? outer.traceId,
    spanId: inner.spanId ?? outer.spanId,
    eventName: inner.eventName ?? outer.eventName,
    stream: inner.stream === undefined ? outer.stream : `${outer.stream ?? ''} ${inner.stream}`,
  };
}

/** The program's own time, unless it leaves more unsaid than the wrapper's. */
function betterTime(outer: Moment | undefined, inner: Moment | undefined): Moment | undefined {
  return !inner || (outer && (inner.assumed ?? 0) > (outer.assumed ?? 0)) ? outer : inner;
}

/** Whether a time at the start of a wrapped text is part of its message, as in `2019-01-01 00:00 is the oldest backup`. */
export function isAboutAnotherTime({ time: outer }: Layer, { format, level, time }: Layer): boolean {
  if (format !== PLAIN || level || !time || !outer) return false;
  return Boolean((time.assumed ?? 0) & ASSUMED.date) || Math.abs(time.ms - outer.ms) > MAX_ZONE_DIFFERENCE_MS;
}
