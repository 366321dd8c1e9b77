import { ASSUMED, type Moment } from './moment.ts';
import { offsetOf, type Zone } from './zone.ts';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** What fills in the parts that a source's dates leave out. */
export interface CalendarSettings {
  zone: Zone;
  /** Of the first date without a year. */
  year: number | undefined;
  dateOrder: DateOrder | undefined;
  /** When the source was last written. A date without a year is the latest such that is not after this. */
  writtenMs(): number;
  /** Hears of a date that could be read two ways, which then counts as none. Without this, such a date throws. */
  onAmbiguous?(error: Error): void;
}

/** The groups of `CLOCK`: hour, minute, second, fraction, AM or PM; and then the zone. */
export type Clock = readonly (string | undefined)[];

export class AmbiguousDateError extends Error {
  constructor(date: string) {
    const choices = /\d{4}/.test(date)
      ? '--date-order dmy or --date-order mdy'
      : '--date-order dmy, mdy or ymd';
    super(
      `the date ${date} is ambiguous, as it may have the day or the month first. Say which with ${choices}`,
    );
  }
}

const DAY_MS = 86_400_000;

/** OTLP's times are nanoseconds from 1970, in 64 bits. */
const [FIRST_YEAR, LAST_YEAR] = [1970, 2500];

/** Turns the parts of one source's dates into moments. A date that cannot be is undefined. */
export class Calendar {
  readonly #settings: CalendarSettings;
  #year: number | undefined;
  #lastMonth: number | undefined;
  #lastDay = { key: -1, ms: 0 };

  constructor(settings: CalendarSettings) {
    this.#settings = settings;
    this.#year = settings.year;
  }

  /** One that knows nothing of the dates so far and minds no ambiguous one, for a look ahead. */
  fresh(): Calendar {
    return new Calendar({ ...this.#settings, onAmbiguous: () => {} });
  }

  at(year: number, month: number, day: number, clock: Clock, first = 0): Moment | undefined {
    const key = (year * 100 + month) * 100 + day;
    if (key !== this.#lastDay.key) {
      const ms = Date.UTC(year, month - 1, day);
      const date = new Date(ms);
      if (
        year < FIRST_YEAR ||
        year > LAST_YEAR ||
        date.getUTCMonth() !== month - 1 ||
        date.getUTCDate() !== day
      )
        return undefined;
      this.#lastDay = { key, ms };
    }
    return this.#onDay(this.#lastDay.ms, clock, first);
  }

  withoutYear(month: number, day: number, clock: Clock, first = 0): Moment | undefined {
    if (this.#year !== undefined) {
      // Lines may be a little out of order, also around the new year.
      this.#year += Math.trunc(((this.#lastMonth ?? month) - month) / 7);
      this.#lastMonth = month;
      return this.at(this.#year, month, day, clock, first);
    }
    const latest = this.#settings.writtenMs() + DAY_MS;
    const thisYear = new Date(latest).getUTCFullYear();
    for (let year = thisYear; year >= thisYear - 8; year--) {
      const moment =
        Date.UTC(year, month - 1, day) <= latest ? this.at(year, month, day, clock, first) : undefined;
      if (moment) return assuming(moment, ASSUMED.year);
    }
    return undefined;
  }

  /** On the day of the last whole date, if there was one; else the latest such time that is not in the future. */
  withoutDate(clock: Clock, first = 0): Moment | undefined {
    if (this.#lastDay.key > 0) return assuming(this.#onDay(this.#lastDay.ms, clock, first), ASSUMED.date);
    const latest = this.#settings.writtenMs() + 60_000;
    for (let day = Math.floor(latest / DAY_MS) + 1; ; day--) {
      const moment = this.#onDay(day * DAY_MS, clock, first);
      if (!moment || moment.ms <= latest) return assuming(moment, ASSUMED.date);
    }
  }

  /** For `01/02/2024` and `01/02/24`. With dots, the day is first wherever that form is in use. */
  numeric(a: string, sign: string, b: string, c: string, clock: Clock, first = 0): Moment | undefined {
    const given = this.#settings.dateOrder;
    const order = (given === 'ymd' && c.length === 4 ? undefined : given) ?? orderOf(a, sign, b, c);
    if (!order && (Number(a) !== Number(b) || c.length === 2)) {
      if (Number(a) > 12 && Number(b) > 12) return undefined;
      const error = new AmbiguousDateError([a, b, c].join(sign));
      if (!this.#settings.onAmbiguous) throw error;
      this.#settings.onAmbiguous(error);
      return undefined;
    }
    const [year, month, day] = ({ ymd: [a, b, c], mdy: [c, a, b], dmy: [c, b, a] } as const)[order ?? 'dmy'];
    return this.at(fullYear(year), Number(month), Number(day), clock, first);
  }

  #onDay(dayMs: number, clock: Clock, first: number): Moment | undefined {
    const half = clock[first + 4];
    const zone = clock[first + 5];
    let hour = Number(clock[first] ?? 0);
    if (half) hour = (hour % 12) + (half === 'p' || half === 'P' ? 12 : 0);
    const minute = Number(clock[first + 1] ?? 0);
    const second = Number(clock[first + 2] ?? 0);
    if (hour > 24 || minute > 59 || second > 60) return undefined;
    const fraction = clock[first + 3];
    const nanos = fraction ? Number(fraction.slice(0, 9)) * 10 ** (9 - Math.min(9, fraction.length)) : 0;
    const wall = dayMs + ((hour * 60 + minute) * 60 + second) * 1000 + Math.floor(nanos / 1e6);
    const offset = zone === undefined ? undefined : offsetOf(zone);
    const ms = offset === undefined ? this.#settings.zone(wall) : wall - offset;
    return ms < 0 ? undefined : { ms, ns: nanos % 1e6, assumed: offset === undefined ? ASSUMED.zone : 0 };
  }
}

function assuming(moment: Moment | undefined, what: number): Moment | undefined {
  if (moment) moment.assumed = (moment.assumed ?? 0) | what;
  return moment;
}

export function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < 70 ? 2000 : 1900);
}

/** What one date proves. With a year of two digits, 17/06/09 may still be the ninth of June. */
function orderOf(a: string, sign: string, b: string, c: string): DateOrder | undefined {
  if (Number(b) > 12 && Number(a) <= 12) return 'mdy';
  if (sign === '.') return 'dmy';
  return c.length === 4 && Number(a) > 12 && Number(b) <= 12 ? 'dmy' : undefined;
}

const NUMERIC_DATE = /(?<![\d/-])(\d\d?)([/-])(\d\d?)\2(\d{4}|\d\d)(?=[ ,;T\t"]+\d\d?:\d\d|"?[,;\t\r\n])/g;

/** The order that this text's dates prove; `unsure` if it has such dates and none of them does. */
export function dateOrderIn(text: string): DateOrder | 'unsure' | undefined {
  let found: 'unsure' | undefined;
  for (const [, a, sign, b, c] of text.matchAll(NUMERIC_DATE)) {
    const order = orderOf(a, sign, b, c);
    if (order) return order;
    if (c.length === 4 || Number(a) <= 12) found = 'unsure';
  }
  return found;
}
