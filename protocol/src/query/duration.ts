const UNIT_MS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };
const DURATION_PART = /(\d{1,12}(?:\.\d{1,9})?)(ms|[smhdw])/g;

/** `15m`, `1h30m`, `1.5d`. Undefined for anything else. */
export function parseDurationMs(text: string): number | undefined {
  let ms = 0;
  const rest = text.replace(DURATION_PART, (_, amount: string, unit: keyof typeof UNIT_MS) => {
    ms += Number(amount) * UNIT_MS[unit];
    return '';
  });
  return text && !rest ? Math.round(ms) : undefined;
}

/** How long ago `now` or a duration is. Undefined for any other time. */
export const parseAgoMs = (text: string): number | undefined => (text === 'now' ? 0 : parseDurationMs(text));

/** A relative time as the moment that it is at `nowMs`. Any other stays as it is. */
export function fixedTime(time: string, nowMs: number): string {
  const agoMs = parseAgoMs(time);
  return agoMs === undefined ? time : new Date(Math.max(0, nowMs - agoMs)).toISOString();
}
