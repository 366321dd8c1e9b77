const EXACT = new Intl.NumberFormat('en');
const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 });

export const formatCount = (count: number): string => EXACT.format(count);

export const formatCompact = (count: number): string => COMPACT.format(count);

export const formatEstimate = (count: number): string => `~${formatCompact(count)}`;

export const formatAmount = (count: number, unit: string): string =>
  `${formatCount(count)} ${unit}${count === 1 ? '' : 's'}`;

export const formatRecords = (count: number): string => formatAmount(count, 'record');

const BYTE_UNITS = ['B', 'KB', 'MB', 'GB', 'TB'];

/** In powers of 1024, as the settings write sizes. */
export function formatBytes(bytes: number): string {
  const power = Math.min(BYTE_UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const amount = bytes / 1024 ** power;
  return `${formatCount(amount < 10 ? Number(amount.toFixed(1)) : Math.round(amount))} ${BYTE_UNITS[power]}`;
}
