/** The small pictures of the Pipeline page. */

import { useState } from 'react';
import { STATUS_SAMPLES } from '../../limits.ts';
import { formatBytes } from '../../ui/text/count.ts';

const HEIGHT = 32;

/** From here on a bar is drawn as a warning. */
const NEARLY_FULL = 0.8;

/** How `value` has gone since the page was opened. Each new `moment` adds a point. */
export function Trend({ value, moment }: { value: number; moment: object }) {
  const [history, setHistory] = useState({ moment, values: [value] });
  if (history.moment !== moment)
    setHistory({ moment, values: [...history.values, value].slice(-STATUS_SAMPLES) });
  const { values } = history;
  const peak = Math.max(1, ...values);
  const first = STATUS_SAMPLES - values.length;
  const line = values
    .map((each, index) => `${first + index},${(HEIGHT - 1 - (each / peak) * (HEIGHT - 2)).toFixed(1)}`)
    .join(' ');
  return (
    <svg
      className="trend"
      viewBox={`0 0 ${STATUS_SAMPLES - 1} ${HEIGHT}`}
      preserveAspectRatio="none"
      aria-hidden="true"
    >
      <polygon points={`${first},${HEIGHT} ${line} ${STATUS_SAMPLES - 1},${HEIGHT}`} />
      <polyline points={line} />
    </svg>
  );
}

export function Fill({ label, bytes, maxBytes }: { label: string; bytes: number; maxBytes: number }) {
  const share = Math.min(1, bytes / maxBytes);
  const text = `${formatBytes(bytes)} of ${formatBytes(maxBytes)}`;
  return (
    <div className="fill" data-crowded={share >= NEARLY_FULL}>
      <span
        className="progress-track"
        role="progressbar"
        aria-label={label}
        aria-valuenow={Math.round(share * 100)}
        aria-valuetext={text}
      >
        <span style={{ width: `${share * 100}%` }} />
      </span>
      {text}
    </div>
  );
}
