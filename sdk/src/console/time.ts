/** `01:02.003` */
export function elapsed(ms: number): string {
  return `${pad(Math.floor(ms / 60_000))}:${pad(Math.floor(ms / 1000) % 60)}.${pad(ms % 1000, 3)}`;
}

/** `19:01:11`, in local time. */
export function clock(date: Date, separator = ':'): string {
  return [pad(date.getHours()), pad(date.getMinutes()), pad(date.getSeconds())].join(separator);
}

/** `2025/05/21`, in local time. */
export function day(date: Date, separator = '/'): string {
  return [date.getFullYear(), pad(date.getMonth() + 1), pad(date.getDate())].join(separator);
}

/** `2025/05/21 19:01:11.154`, in local time. */
export function stamp(date: Date): string {
  return `${day(date)} ${clock(date)}.${pad(date.getMilliseconds(), 3)}`;
}

function pad(value: number, width = 2): string {
  return String(value).padStart(width, '0');
}
