import { formatCount } from '../../../ui/text/count.ts';
import { formatSecond, useZone } from '../../../ui/text/time.ts';

const HEIGHT = 18;

/** One record beside thousands must still show. */
const MIN_BAR = 1.5;

/** A few buckets get empty room before them, so that a lone record does not fill the line. */
const MIN_SLOTS = 20;

/** A pattern's counts over time, on a scale of its own. */
export function Sparkline({ counts, times }: { counts: number[]; times: string[] }) {
  const zone = useZone();
  const peak = Math.max(...counts);
  const slots = Math.max(counts.length, MIN_SLOTS);
  const bars = counts.map((count, index) => {
    const height = Math.max(MIN_BAR, (count / peak) * HEIGHT).toFixed(1);
    return count > 0 ? `M${slots - counts.length + index} ${HEIGHT}v-${height}h.75v${height}z` : '';
  });
  const peakTime = formatSecond(times[counts.indexOf(peak)], zone);
  return (
    <svg className="sparkline" viewBox={`0 0 ${slots} ${HEIGHT}`} preserveAspectRatio="none" role="img">
      <title>{`Peak of ${formatCount(peak)} at ${peakTime}`}</title>
      <path d={bars.join('')} />
    </svg>
  );
}
