import type { HistogramResponse } from '@lanner/protocol/api-types';
import type uPlot from 'uplot';
import { GRAVEST_FIRST } from '../../../ui/plot/levels.ts';
import { Overview } from '../../../ui/plot/overview.ts';
import { formatCompact } from '../../../ui/text/count.ts';
import type { Zone } from '../../../ui/text/time.ts';

/** One error among a million records must still show. */
const MIN_SEGMENT_PX = 1.5;

const WHOLE_STEPS = Array.from({ length: 12 }, (_, power) =>
  [1, 2, 5].map((step) => step * 10 ** power),
).flat();

export interface PlotListener {
  /** The time under the pointer, or undefined when it has left. */
  onHover(ms: number | undefined): void;
  onZoom(sinceMs: number, untilMs: number): void;
}

/** Stacked bars, by level. */
export class Plot {
  readonly #overview: Overview;
  readonly #colours: string[];
  #histogram: HistogramResponse = { total: 0, stepMs: 1, buckets: [] };
  #starts: number[] = [];

  constructor(element: HTMLElement, zone: Zone, listener: PlotListener) {
    const style = getComputedStyle(element);
    this.#colours = GRAVEST_FIRST.map((level) => style.getPropertyValue(`--bar-${level}`));
    this.#overview = new Overview(element, {
      zone,
      selectsHeight: false,
      yRange: (_plot, _min, max) => [0, Math.max(2, max)],
      yAxis: { incrs: WHOLE_STEPS, values: (_plot, ticks) => ticks.map(formatCompact) },
      draw: (plot) => this.#drawBars(plot),
      onCursor: (plot, left) => listener.onHover(left < 0 ? undefined : plot.posToVal(left, 'x')),
      onSelect: (plot, { left, width }) => {
        const { stepMs } = this.#histogram;
        const [first, last] = [left, left + width].map((x) => Math.floor(plot.posToVal(x, 'x') / stepMs));
        if (this.#starts.length > 0) listener.onZoom(first * stepMs, (last + 1) * stepMs);
      },
    });
  }

  show(histogram: HistogramResponse): void {
    this.#histogram = histogram;
    this.#starts = histogram.buckets.map(({ time }) => Date.parse(time));
    this.#overview.show(
      this.#starts,
      histogram.stepMs,
      histogram.buckets.map(({ count }) => count),
    );
  }

  destroy(): void {
    this.#overview.destroy();
  }

  #drawBars(plot: uPlot): void {
    const { buckets, stepMs } = this.#histogram;
    const floor = plot.valToPos(0, 'y', true);
    for (const [index, { levels }] of buckets.entries()) {
      const [left, right] = [0, stepMs].map((ms) =>
        Math.round(plot.valToPos(this.#starts[index] + ms, 'x', true)),
      );
      const width = Math.max(1, right - left - Math.ceil((right - left) / 8));
      let bottom = floor;
      // The gravest stand on the axis, where a common baseline makes them easy to compare.
      for (const [rank, level] of GRAVEST_FIRST.entries()) {
        if (levels[level] === 0) continue;
        const exact = floor - plot.valToPos(levels[level], 'y', true);
        const top = bottom - Math.max(exact, MIN_SEGMENT_PX * devicePixelRatio);
        plot.ctx.fillStyle = this.#colours[rank];
        plot.ctx.fillRect(left, Math.round(top), width, Math.round(bottom) - Math.round(top));
        bottom = top;
      }
    }
  }
}
