import { useParameter } from '../query/address.ts';

export type Zone = 'local' | 'utc';

const padded = (number: number, digits = 2): string => String(number).padStart(digits, '0');

/** The zone that times are shown and typed in: `tz=utc` in the address, or else the browser's. */
export function useZone(): Zone {
  return useParameter('tz') === 'utc' ? 'utc' : 'local';
}

/** `2018-12-13 14:51:00.300`. Always this wide, so callers may slice it. */
export function formatTime(ms: number, zone: Zone): string {
  const time = new Date(ms);
  if (zone === 'utc') return time.toISOString().slice(0, 23).replace('T', ' ');
  const date = `${padded(time.getFullYear(), 4)}-${padded(time.getMonth() + 1)}-${padded(time.getDate())}`;
  const clock = [time.getHours(), time.getMinutes(), time.getSeconds()].map((part) => padded(part)).join(':');
  return `${date} ${clock}.${padded(time.getMilliseconds(), 3)}`;
}

/** One of the API's times, without the fraction of its second. */
export const formatSecond = (time: string, zone: Zone): string =>
  formatTime(Date.parse(time), zone).slice(0, -4);

/** The instant a nanosecond after a record's `time`: the `until` that just includes the record. */
export function justAfter(time: string): string {
  const nanos = Number(time.slice(20, 29)) + 1;
  const second = new Date(Date.parse(`${time.slice(0, 19)}Z`) + (nanos === 1e9 ? 1000 : 0));
  return `${second.toISOString().slice(0, 19)}.${padded(nanos % 1e9, 9)}Z`;
}
