import { describe } from '../core/arguments.ts';
import type { LoggerCore } from '../core/logger-core.ts';
import { formatDuration, formatNumber } from '../record/readable.ts';
import { INFO } from '../record/severity.ts';
import { finiteOr } from './finite.ts';
import type { StepCounter, Timer } from './types.ts';

export function startTimer(core: LoggerCore, label: unknown): Timer {
  const text = describe(label, core.redact);
  const startMs = performance.now();
  let durationMs: number | undefined;
  return {
    stop() {
      if (durationMs === undefined) {
        durationMs = since(startMs);
        core.say(INFO, [`${text}: ${formatDuration(durationMs)}`], 'timer', { duration_ms: durationMs });
      }
      return durationMs;
    },
  };
}

export function startSteps(core: LoggerCore, step: unknown, what: unknown): StepCounter {
  const size = Math.max(1, finiteOr(step, 1));
  const text = describe(what, core.redact);
  let total = 0;
  let logged = 0;
  let startMs = performance.now();

  function set(value: number): void {
    total = finiteOr(value, total);
    logged = Math.min(logged, total);
    // Passing a multiple counts too, for a loop that works in chunks.
    if (Math.floor(total / size) === Math.floor(logged / size)) return;
    const count = total - logged;
    const durationMs = since(startMs);
    logged = total;
    startMs = performance.now();
    const message = `${formatNumber(count)} ${text} in ${formatDuration(durationMs)}. ${formatNumber(total)} ${text} in total.`;
    core.say(INFO, [message], 'step', { count, total, duration_ms: durationMs });
  }

  return {
    get count() {
      return total;
    },
    inc: (amount = 1) => set(total + finiteOr(amount, 0)),
    set,
  };
}

function since(startMs: number): number {
  return Math.round((performance.now() - startMs) * 1000) / 1000;
}
