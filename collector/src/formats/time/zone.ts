/** Gives the moment at which a zone's clocks show `wall`, which is that time of day counted as if in UTC. */
export type Zone = (wall: number) => number;

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

/** No zone changes its offset between two quarters of an hour. */
const QUARTER_MS = 15 * MINUTE_MS;

/** In hours. Those that mean different things in different countries, such as CST and IST, are left out. */
const ABBREVIATIONS: Record<string, number> = {
  ...{ Z: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, MSK: 3, JST: 9, KST: 9 },
  ...{ AEST: 10, AEDT: 11, EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
};

/** As it follows a time. Go writes an offset and then a name. */
export const ZONE = String.raw`(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?(?![\d.:])(?: [A-Z]{3,4}\b(?<=T|UTC))?|(?:${Object.keys(ABBREVIATIONS).join('|')})\b`;

/** In milliseconds east of UTC. */
export function offsetOf(text: string): number | undefined {
  if (text === 'Z') return 0;
  const [, sign, hours, minutes = 0] = /^(?:UTC|GMT)?([+-])(\d\d?)(?::?(\d\d))?(?: \w+)?$/.exec(text) ?? [];
  if (!sign) return Object.hasOwn(ABBREVIATIONS, text) ? ABBREVIATIONS[text] * 60 * MINUTE_MS : undefined;
  return Number(hours) > 14
    ? undefined
    : (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MINUTE_MS;
}

/** An IANA name, an offset, or with no name this machine's zone. Undefined for any other text. */
export function zoneNamed(name?: string): Zone | undefined {
  const fixed = name === undefined || /^[CEMW]ET$/i.test(name) ? undefined : offsetOf(name.toUpperCase());
  if (fixed !== undefined) return (wall) => wall - fixed;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en', { timeZone: name, timeZoneName: 'longOffset' });
  } catch {
    return undefined;
  }
  const offsetAt = (ms: number): number =>
    offsetOf(/GMT([+-]\d\d:\d\d)?/.exec(format.format(ms))?.[0] ?? '') ?? 0;
  const offsets = new Map<number, number>();
  return (wall) => {
    const quarter = Math.floor(wall / QUARTER_MS);
    let offset = offsets.get(quarter);
    if (offset === undefined) {
      // Of an hour that the clocks show twice, this takes the first.
      const [before, after] = [offsetAt(wall - DAY_MS), offsetAt(wall + DAY_MS)];
      offset =
        before === after || offsetAt(wall - before) === before || offsetAt(wall - after) !== after
          ? before
          : after;
      if (offsets.size > 100_000) offsets.clear();
      offsets.set(quarter, offset);
    }
    return wall - offset;
  };
}
