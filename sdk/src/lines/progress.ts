import type { CheckpointStatus } from '../checkpoints/entry.ts';
import { describe } from '../core/arguments.ts';
import { type LoggerCore, snapshotFields } from '../core/logger-core.ts';
import { MAX_BAR_WIDTH } from '../limits.ts';
import { STATUS_KEY } from '../record/keys.ts';
import { ERROR, INFO } from '../record/severity.ts';
import { finiteOr } from './finite.ts';
import type { Progress, ProgressOptions } from './types.ts';

/** A bar's first and last states are records. Those between are checkpoints, and are redrawn on a terminal. */
export function startProgress(
  core: LoggerCore,
  limit: unknown,
  options: ProgressOptions | undefined,
): Progress {
  const { shared } = core;
  const given = snapshotFields(options ?? {});
  const description = describe(given.description ?? '', core.redact);
  const total = finiteOr(limit, 100);
  const start = finiteOr(given.start, 0);
  const every = finiteOr(given.every, 0);
  const width = Math.min(MAX_BAR_WIDTH, Math.max(2, Math.floor(finiteOr(given.width, 10))));
  let value = finiteOr(given.value, start);
  let requested = value;
  let status: CheckpointStatus = 'IN_PROGRESS';
  let note: string | undefined;

  const share = () => (total === start ? 1 : Math.min(1, Math.max(0, (value - start) / (total - start))));
  // Rounded down, so that 100% means done.
  const percent = () => Math.floor(share() * 1000 + 1e-9) / 10;
  const line = () => {
    const bar = `${percent().toFixed(1)}% [${drawBar(share(), width, given.style)}]`;
    return `${description && `${description}: `}${bar}${note ? ` ${note}` : ''}`;
  };
  const log = () =>
    core.say(status === 'FAILED' ? ERROR : INFO, [line()], 'progress', { [STATUS_KEY]: status });
  const report = () =>
    shared.checkpoints.report(
      description || 'progress',
      { value, total },
      { status, progress: percent(), note },
    );
  const draw = (text: string) => core.isOn(INFO) && shared.sink.showStatus?.(text);
  const updates = shared.throttle(() => {
    report();
    if (status === 'IN_PROGRESS') draw(line());
  });

  function end(outcome: CheckpointStatus, reason: unknown, show: () => void): void {
    if (status === outcome || status === 'FAILED') return;
    status = outcome;
    note = reason === undefined ? undefined : describe(reason, core.redact);
    updates.sendNow();
    show();
  }

  function set(next: number): void {
    if (finiteOr(next, value) === value) return;
    value = next;
    if (share() === 1) {
      end('DONE', undefined, log);
    } else if (status !== 'IN_PROGRESS' || Math.abs(value - requested) >= every) {
      status = 'IN_PROGRESS';
      note = undefined;
      requested = value;
      updates.request();
    } else if (shared.settings.mode === 'normal') {
      updates.defer();
    }
  }

  // With nothing to do, no `set` will ever end it.
  if (total === start) status = 'DONE';
  report();
  log();
  return {
    get value() {
      return value;
    },
    set,
    inc: (amount = 1) => set(value + finiteOr(amount, 0)),
    done: (reason) => end('DONE', reason, log),
    fail: (reason) => end('FAILED', reason, log),
    clear: () => end('DONE', undefined, () => draw('')),
    toString: line,
  };
}

function drawBar(share: number, width: number, style: unknown): string {
  const cells = width - 1;
  if (style === '#') return '#'.repeat(Math.floor(share * cells + 1e-9)).padEnd(cells);
  const shaft = '='.repeat(Math.max(0, Math.floor(share * width + 1e-9) - 1));
  return `${shaft}>`.slice(0, cells).padEnd(cells);
}
