/** The ways that logs write a time. */

import { type Calendar, fullYear } from './calendar.ts';
import type { Moment } from './moment.ts';
import { ZONE } from './zone.ts';

export interface Stamp {
  time: Moment;
  /** Where it ends in the text. */
  end: number;
  /** Syslog's own form, which says what follows. */
  isSyslog: boolean;
  /** A number or a time of day, with which many a line starts that has no time at all. */
  isWeak: boolean;
}

interface Form {
  pattern: RegExp;
  read(match: RegExpExecArray, calendar: Calendar): Moment | undefined;
  isSyslog?: true;
  isWeak?: true;
}

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const MONTH = String.raw`([A-Za-z]{3})[a-z]{0,6}\.?`;
const WEEKDAY = '(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]{0,6},? +)';

/** Six groups. */
export const CLOCK = String.raw`(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?!\d)(?:[ \u202f]?([AaPp])\.?[Mm]\b\.?)?(?: ?(${ZONE}))?`;
const BEFORE_CLOCK = '(?:[T_:]|,? +(?:- |at )?)';

const monthOf = (name: string): number => MONTHS.indexOf(name.toLowerCase()) + 1;
const form = (source: string, read: Form['read'], more?: Partial<Form>): Form => ({
  pattern: new RegExp(source, 'y'),
  read,
  ...more,
});

function formsWith(clock: string): Form[] {
  return [
    form(String.raw`${WEEKDAY}?(\d{4})[-/.](\d\d?)[-/.](\d\d?)${clock}`, (m, calendar) =>
      calendar.at(+m[1], +m[2], +m[3], m, 4),
    ),
    form(String.raw`${WEEKDAY}?(\d\d?)[ /-]${MONTH}[ /-](\d{4}|\d\d)${clock}`, (m, calendar) =>
      calendar.at(fullYear(m[3]), monthOf(m[2]), +m[1], m, 4),
    ),
    form(String.raw`${WEEKDAY}?${MONTH} +(\d\d?),? (\d{4})${clock}`, (m, calendar) =>
      calendar.at(+m[3], monthOf(m[1]), +m[2], m, 4),
    ),
    form(String.raw`(\d\d?)([/.-])(\d\d?)\2(\d{4}|\d\d)${clock}`, (m, calendar) =>
      calendar.numeric(m[1], m[2], m[3], m[4], m, 5),
    ),
  ];
}

const [ISO, ...WITH_CLOCK] = formsWith(BEFORE_CLOCK + CLOCK);

const FORMS: Form[] = [
  ISO,
  // Spark's log4j has the year first, in two digits.
  form(
    String.raw`(\d\d)/(\d\d)/(\d\d) ${CLOCK}(?= (?:TRACE|DEBUG|INFO|WARN|ERROR|FATAL) [\w$.]+: )`,
    (m, calendar) => calendar.at(fullYear(m[1]), +m[2], +m[3], m, 4),
  ),
  ...WITH_CLOCK,
  form(String.raw`${WEEKDAY}${MONTH} +(\d\d?) ${CLOCK} (?:[A-Z]{3,4} )?(\d{4})\b`, (m, calendar) =>
    calendar.at(+m[9], monthOf(m[1]), +m[2], m, 3),
  ),
  form(
    String.raw`${WEEKDAY}?${MONTH} +(\d\d?) ${CLOCK}`,
    (m, calendar) => calendar.withoutYear(monthOf(m[1]), +m[2], m, 3),
    { isSyslog: true },
  ),
  form(
    String.raw`(\d{4}|\d\d)(\d\d)(\d\d)[T _-](\d\d):?(\d\d):?(\d\d)(?:[.,:](\d+))?(?!\d)()(${ZONE})?`,
    (m, calendar) => calendar.at(fullYear(m[1]), +m[2], +m[3], m, 4),
  ),
  // Android's logcat.
  form(String.raw`(\d\d)-(\d\d) ${CLOCK}`, (m, calendar) => calendar.withoutYear(+m[1], +m[2], m, 3)),
  form(String.raw`(?=\d\d?:\d\d:\d\d)${CLOCK}`, (m, calendar) => calendar.withoutDate(m, 1), {
    isWeak: true,
  }),
  form(String.raw`[12]\d{9}(?:\d{3}){0,3}(?:\.\d+)?(?!\d)`, (m) => epochMoment(m[0]), { isWeak: true }),
  // zap's console, with its settings for production.
  form(String.raw`([12])\.(\d{1,18})e\+09(?=\t)`, (m) =>
    epochMoment(`${m[1]}${m[2].padEnd(9, '0').replace(/^\d{9}/, '$&.')}`),
  ),
];

/** Most lines without a time are ruled out by this alone. */
const MAY_START = new RegExp(String.raw`\d|${MONTHS.join('|')}|mon|tue|wed|thu|fri|sat|sun`, 'iy');

const DATES_ALONE = formsWith('$');

/** The time that stands at `start`, if one does. */
export function stampAt(text: string, start: number, calendar: Calendar, forms = FORMS): Stamp | undefined {
  MAY_START.lastIndex = start;
  if (!MAY_START.test(text)) return undefined;
  // As in text that was copied from a web page.
  const spaced = text.includes('\u00a0') ? text.replaceAll('\u00a0', ' ') : text;
  for (const { pattern, read, isSyslog = false, isWeak = false } of forms) {
    pattern.lastIndex = start;
    const match = pattern.exec(spaced);
    const time = match && read(match, calendar);
    if (time) return { time, end: pattern.lastIndex, isSyslog, isWeak };
  }
  return undefined;
}

/** A field's whole value as a time: in any of the forms, a date alone, or a count since 1970. */
export function momentOf(value: unknown, calendar: Calendar): Moment | undefined {
  if (Number.isInteger(value) && Number(value) >= 1e12 && Number(value) < 1e13)
    return { ms: Number(value), ns: 0, assumed: 0 };
  if (typeof value === 'number' || typeof value === 'bigint') return epochMoment(String(value));
  if (typeof value !== 'string') return undefined;
  const text = value.trim().replace(/ \([\w ]+\)$/, '');
  if (/^\d+(?:[.,]\d+)?$/.test(text)) return epochMoment(text.replace(',', '.'));
  const stamp = stampAt(text, 0, calendar) ?? stampAt(text, 0, calendar, DATES_ALONE);
  return stamp?.end === text.length ? stamp.time : undefined;
}

/** The unit follows from the number of digits: from 1973 to 2286 no two units have the same. */
function epochMoment(digits: string): Moment | undefined {
  const [whole, fraction = ''] = digits.split('.');
  if (whole.length === 13 && !fraction) return { ms: Number(whole), ns: 0, assumed: 0 };
  const unitDigits = Math.floor((whole.length - 9) / 3) * 3;
  if (!/^\d{9,19}$/.test(whole) || whole.length - unitDigits > 10) return undefined;
  const nanos = whole + fraction.padEnd(9, '0').slice(0, 9 - unitDigits);
  return { ms: Number(nanos.slice(0, -6)), ns: Number(nanos.slice(-6)), assumed: 0 };
}
