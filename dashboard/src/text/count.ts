const EXACT = new Intl.NumberFormat('en');
const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 });

export const formatCount = (count: number): string => EXACT.format(count);

export const formatCompact = (count: number): string => COMPACT.format(count);

export const formatEstimate = (count: number): string => `~${formatCompact(count)}`;

export const formatRecords = (count: number): string =>
  `${formatCount(count)} ${count === 1 ? 'record' : 'records'}`;
