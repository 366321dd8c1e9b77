import type { LogRecord } from '@lanner/protocol/api-types';
import { TRACE_SPAN_MS, TRACE_STEP_MS } from '../../limits.ts';

export interface Point {
  ms: number;
  value: number;
  volts?: number | undefined;
}

/** Recent readings, oldest first, by `traceKey`. */
export type Traces = ReadonlyMap<string, readonly Point[]>;

/** More than all the pins of many boards. A sketch may print new names without end. */
const MAX_TRACES = 2000;

/** `name` is a pin, or the attribute under which a sketch's value is recorded. */
export const traceKey = (device: string, name: string): string => JSON.stringify([device, name]);

function pointsIn({ resource, attributes, time }: LogRecord): [string, Point][] {
  const device = String(resource['device.id']);
  const ms = Date.parse(time);
  const { pin, value, volts } = attributes;
  if (resource['device.protocol'] === 'lines') {
    return Object.entries(attributes).flatMap(([name, each]): [string, Point][] =>
      typeof each === 'number' ? [[traceKey(device, name), { ms, value: each }]] : [],
    );
  }
  if (typeof value !== 'number') return [];
  return [
    [traceKey(device, String(pin)), { ms, value, volts: typeof volts === 'number' ? volts : undefined }],
  ];
}

/** Each step of time keeps its last reading, so a fast pin costs no more than a slow one. */
export function withReadings(traces: Traces, records: LogRecord[]): Traces {
  const changed = new Map<string, Point[]>();
  for (const [key, point] of records.flatMap(pointsIn)) {
    if (!traces.has(key) && traces.size + changed.size >= MAX_TRACES) continue;
    const points = changed.get(key) ?? [...(traces.get(key) ?? [])];
    const last = points.at(-1);
    changed.set(key, points);
    if (last && point.ms < last.ms) continue;
    if (last && Math.floor(last.ms / TRACE_STEP_MS) === Math.floor(point.ms / TRACE_STEP_MS)) points.pop();
    points.push(point);
    // One point from before the span stays, for where the line starts.
    while (points.length > 1 && points[1].ms < point.ms - TRACE_SPAN_MS) points.shift();
  }
  return changed.size > 0 ? new Map([...traces, ...changed]) : traces;
}
