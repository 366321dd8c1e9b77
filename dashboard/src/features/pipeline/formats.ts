import { formatElapsed } from '@lanner/protocol/traces';
import { formatCompact, formatCount } from '../../ui/text/count.ts';

export const formatRate = (perSecond: number): string =>
  perSecond < 10_000
    ? formatCount(perSecond < 10 ? perSecond : Math.round(perSecond))
    : formatCompact(perSecond);

export const formatLag = (seconds: number): string => (seconds > 0 ? formatElapsed(seconds * 1000) : 'none');
