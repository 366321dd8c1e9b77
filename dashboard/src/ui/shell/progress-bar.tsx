import type { CheckpointStatus } from '@lanner/protocol/api-types';

interface Props {
  label: string;
  /** From 0 to 100, or null when it is not known. */
  percent: number | null;
  status?: CheckpointStatus;
}

export function ProgressBar({ label, percent, status }: Props) {
  // Only what is complete reads 100%.
  const whole = percent === null ? undefined : Math.min(Math.round(percent), percent < 100 ? 99 : 100);
  return (
    <div
      className="progress"
      data-status={status}
      role="progressbar"
      aria-label={label}
      aria-valuenow={whole}
    >
      <span className="progress-track">
        <span style={{ width: `${percent ?? 0}%` }} />
      </span>
      <span className="progress-figure">{whole === undefined ? '–' : `${whole}%`}</span>
    </div>
  );
}
