const padded = (number: number, digits = 2): string => String(number).padStart(digits, '0');

/** `2018-12-13 14:51:00.300`, in the browser's time zone. Always this wide, so callers may slice it. */
export function formatLocal(ms: number): string {
  const time = new Date(ms);
  const date = `${padded(time.getFullYear(), 4)}-${padded(time.getMonth() + 1)}-${padded(time.getDate())}`;
  const clock = [time.getHours(), time.getMinutes(), time.getSeconds()].map((part) => padded(part)).join(':');
  return `${date} ${clock}.${padded(time.getMilliseconds(), 3)}`;
}

/** The instant a nanosecond after a record's `time`: the `until` that just includes the record. */
export function justAfter(time: string): string {
  const nanos = Number(time.slice(20, 29)) + 1;
  const second = new Date(Date.parse(`${time.slice(0, 19)}Z`) + (nanos === 1e9 ? 1000 : 0));
  return `${second.toISOString().slice(0, 19)}.${padded(nanos % 1e9, 9)}Z`;
}
