/** Figures and tables, as a person reads them. */

import { stamp, visible } from '@lanner/sdk/console';

export function formatCount(count: number, unit?: string): string {
  const digits = count.toLocaleString('en');
  return unit ? `${digits} ${unit}${count === 1 ? '' : 's'}` : digits;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${['B', 'KB', 'MB', 'GB', 'TB'][power]}`;
}

/** `2025-05-21 19:01:11.154` */
export function formatLocalTime(ms: number): string {
  return stamp(new Date(ms)).replaceAll('/', '-');
}

/** Pads each column but the last to its widest cell. Those in `right` are numbers. */
export function columns(rows: string[][], right: number[] = []): string[] {
  const shown = rows.map((row) => row.map(visible));
  const widths = (shown[0] ?? []).map((_, column) =>
    shown.reduce((most, row) => Math.max(most, row[column].length), 0),
  );
  return shown.map((row) =>
    row
      .map((cell, column) =>
        right.includes(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]),
      )
      .join('  ')
      .trimEnd(),
  );
}

export const formatUnreadable = (blocks: number): string =>
  `${formatCount(blocks, 'damaged block')} could not be searched.`;
