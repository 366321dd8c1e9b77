import type { HistogramResponse } from '@lanner/protocol/api-types';
import '../../../ui/plot/valid-language.ts';
import uPlot from 'uplot';
import { formatTick } from '../../../ui/plot/axis.ts';
import { formatCompact } from '../../../ui/text/count.ts';
import type { Zone } from '../../../ui/text/time.ts';
import { GRAVEST_FIRST } from '../record/levels.ts';

/** A few buckets get empty room before them, so that a lone record does not fill the chart. */
const MIN_SLOTS = 30;

/** One error among a million records must still show. */
const MIN_SEGMENT_PX = 1.5;

/** A label is centred on its tick, so one this near the right edge would run off the canvas. */
const LABEL_MARGIN_PX = 24;

/** A shorter drag is a click. */
const MIN_DRAG_PX = 4;

const WHOLE_STEPS = Array.from({ length: 12 }, (_, power) =>
  [1, 2, 5].map((step) => step * 10 ** power),
).flat();

export interface PlotListener {
  /** The time under the pointer, or undefined when it has left. */
  onHover(ms: number | undefined): void;
  onZoom(sinceMs: number, untilMs: number): void;
}

/** Stacked bars on a canvas that fills `element`, in the colours that its style has when this is made. */
export class Plot {
  readonly #plot: uPlot;
  readonly #resizing: ResizeObserver;
  readonly #colours: string[];
  #histogram: HistogramResponse = { total: 0, stepMs: 1, buckets: [] };
  #starts: number[] = [];

  constructor(element: HTMLElement, zone: Zone, listener: PlotListener) {
    const style = getComputedStyle(element);
    const colour = (name: string): string => style.getPropertyValue(`--${name}`);
    this.#colours = GRAVEST_FIRST.map((level) => colour(`bar-${level}`));
    const size = () => ({ width: element.clientWidth, height: element.clientHeight });
    const axis = { stroke: colour('muted'), font: `11px ${style.fontFamily}`, ticks: { show: false } };
    const zoom = (left: number, right: number): void => {
      const { stepMs } = this.#histogram;
      const [first, last] = [left, right].map((x) => Math.floor(this.#plot.posToVal(x, 'x') / stepMs));
      if (this.#starts.length > 0) listener.onZoom(first * stepMs, (last + 1) * stepMs);
    };
    const options: uPlot.Options = {
      ...size(),
      ms: 1,
      ...(zone === 'utc' && { tzDate: (ms) => uPlot.tzDate(new Date(ms), 'Etc/UTC') }),
      padding: [8, 16, 0, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { setScale: false, dist: MIN_DRAG_PX } },
      scales: {
        x: { range: () => this.#span() },
        y: { range: (_plot, _min, max) => [0, Math.max(2, max)] },
      },
      series: [{}, { paths: () => null, points: { show: false } }],
      axes: [
        {
          ...axis,
          size: 26,
          gap: 7,
          space: 100,
          grid: { show: false },
          values: (plot, ticks, _axis, _space, spacingMs) =>
            ticks.map((ms) => {
              const isCutOff = plot.valToPos(ms, 'x') > plot.bbox.width / devicePixelRatio - LABEL_MARGIN_PX;
              return isCutOff ? '' : formatTick(ms, spacingMs, zone);
            }),
        },
        {
          ...axis,
          size: 48,
          space: 22,
          incrs: WHOLE_STEPS,
          grid: { stroke: colour('line'), width: 1 },
          values: (_plot, ticks) => ticks.map(formatCompact),
        },
      ],
      hooks: {
        draw: [(plot) => this.#drawBars(plot)],
        setCursor: [
          (plot) => {
            const { left = -1 } = plot.cursor;
            listener.onHover(left < 0 ? undefined : plot.posToVal(left, 'x'));
          },
        ],
        setSelect: [
          (plot) => {
            const { left, width } = plot.select;
            plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
            if (width > 0) zoom(left, left + width);
          },
        ],
      },
    };
    this.#plot = new uPlot(options, [[], []], element);
    // A finger cannot drag here, but it can tap. uPlot swallows the click that ends a drag.
    this.#plot.over.addEventListener('click', ({ offsetX }) => zoom(offsetX, offsetX));
    this.#resizing = new ResizeObserver(() => this.#plot.setSize(size()));
    this.#resizing.observe(element);
  }

  show(histogram: HistogramResponse): void {
    this.#histogram = histogram;
    this.#starts = histogram.buckets.map(({ time }) => Date.parse(time));
    this.#plot.setData([this.#starts, histogram.buckets.map(({ count }) => count)]);
  }

  destroy(): void {
    this.#resizing.disconnect();
    this.#plot.destroy();
  }

  #span(): uPlot.Range.MinMax {
    const { stepMs } = this.#histogram;
    if (this.#starts.length === 0) return [null, null];
    const end = this.#starts[this.#starts.length - 1] + stepMs;
    return [Math.min(this.#starts[0], end - MIN_SLOTS * stepMs), end];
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
