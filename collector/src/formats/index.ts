/** Lines of text to records. Nothing here knows of files or terminals. */

export { type Entry, type Fields, type Records, TEXT, type TextReader } from './fields/entry.ts';
export { isObject, stringifyJson } from './fields/json.ts';
export { levelOfStatus, severityOf } from './fields/levels.ts';
export { LineReader } from './line-reader.ts';
export { type OpenedReader, openReader } from './open-reader.ts';
export { DECIMAL_MARKS, type DecimalMark } from './table/decimals.ts';
export { LinePattern, PATTERN, PatternError } from './text/line-pattern.ts';
export {
  Calendar,
  type CalendarSettings,
  DATE_ORDERS,
  type DateOrder,
  dateOrderIn,
} from './time/calendar.ts';
export { ASSUMED, type Moment } from './time/moment.ts';
export { type Zone, zoneNamed } from './time/zone.ts';
