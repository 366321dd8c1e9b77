import type { TraceSummary } from '@lanner/protocol/api-types';
import { formatInstant, type Instant } from '../../otlp/time.ts';

interface Outline {
  start: Instant;
  durationMs: number;
  isRoot: boolean;
  service: string;
  name: string;
}

/** The spans that start first and end last, and the one that names the trace. */
interface Extremes {
  first: Outline;
  last: Outline;
  top: Outline;
}

/** What one block has of a trace. A key stands for a span, and is the same when that is sent again. */
export interface Part extends Extremes {
  keys: number[];
  errorKeys: number[];
}

function msBetween(from: Outline, to: Outline): number {
  return to.start.ms - from.start.ms + (to.start.ns - from.start.ns) / 1e6;
}

/** Adds up the parts of a trace. All that share `memory` remember only so many spans between them. */
export class TraceTotals {
  readonly #traceId: string;
  readonly #memory: { spansLeft: number };
  readonly #seen = new Set<number>();
  readonly #services = new Set<string>();
  #extremes: Extremes | undefined;
  #spans = 0;
  #errors = 0;

  constructor(traceId: string, memory: { spansLeft: number }) {
    this.#traceId = traceId;
    this.#memory = memory;
  }

  static widen<T extends Extremes>(extremes: T, span: Outline): T {
    const { first, last, top } = extremes;
    if (msBetween(first, span) < 0) extremes.first = span;
    if (msBetween(last, span) + span.durationMs > last.durationMs) extremes.last = span;
    const lead =
      Number(span.isRoot) - Number(top.isRoot) || msBetween(span, top) || span.durationMs - top.durationMs;
    if (lead > 0) extremes.top = span;
    return extremes;
  }

  add({ first, last, top, keys, errorKeys }: Part): void {
    this.#extremes ??= { first, last, top };
    for (const span of [first, last, top]) TraceTotals.widen(this.#extremes, span);
    this.#services.add(top.service);
    const errors = this.#countNew(errorKeys);
    this.#errors += errors;
    this.#spans += errors + this.#countNew(keys);
  }

  /** Undefined when none of its blocks could be read. */
  summary(): TraceSummary | undefined {
    if (!this.#extremes) return undefined;
    const { first, last, top } = this.#extremes;
    return {
      traceId: this.#traceId,
      service: top.service,
      name: top.name,
      time: formatInstant(first.start.ms, first.start.ns),
      durationMs: Math.round((msBetween(first, last) + last.durationMs) * 1e6) / 1e6,
      spans: this.#spans,
      errors: this.#errors,
      services: [...this.#services].sort(),
    };
  }

  #countNew(keys: number[]): number {
    let count = 0;
    for (const key of keys) {
      if (this.#seen.has(key)) continue;
      count++;
      if (!Number.isNaN(key) && this.#memory.spansLeft-- > 0) this.#seen.add(key);
    }
    return count;
  }
}
