/** What the plots above a list share: a canvas that fills an element, a time axis, and a drag that selects. */

import { MIN_DRAG_PX } from '../../limits.ts';
import './valid-language.ts';
import uPlot from 'uplot';
import type { Zone } from '../text/time.ts';
import { formatTick } from './axis.ts';
import 'uplot/dist/uPlot.min.css';
import './overview.css';

/** A few buckets get empty room before them, so that a lone record does not fill the chart. */
const MIN_SLOTS = 30;

/** A label is centred on its tick, so one this near the right edge would run off the canvas. */
const LABEL_MARGIN_PX = 24;

interface Setup {
  zone: Zone;
  /** Whether a drag selects heights as well as times. */
  selectsHeight: boolean;
  yRange: uPlot.Range.Function;
  yAxis: uPlot.Axis;
  draw(plot: uPlot): void;
  /** In pixels. `left` is negative when the pointer has left. */
  onCursor(plot: uPlot, left: number, top: number): void;
  /** A click or a tap is a selection without a size. */
  onSelect(plot: uPlot, area: uPlot.BBox): void;
}

/** It has the colours that the element's style has when this is made. */
export class Overview {
  readonly #plot: uPlot;
  readonly #resizing: ResizeObserver;
  #span: uPlot.Range.MinMax = [null, null];

  constructor(element: HTMLElement, { zone, selectsHeight, yRange, yAxis, draw, onCursor, onSelect }: Setup) {
    const style = getComputedStyle(element);
    const size = () => ({ width: element.clientWidth, height: element.clientHeight });
    const axis = {
      stroke: style.getPropertyValue('--muted'),
      font: `11px ${style.fontFamily}`,
      ticks: { show: false },
    };
    const options: uPlot.Options = {
      ...size(),
      ms: 1,
      ...(zone === 'utc' && { tzDate: (ms) => uPlot.tzDate(new Date(ms), 'Etc/UTC') }),
      padding: [8, 16, 0, 0],
      legend: { show: false },
      cursor: {
        y: selectsHeight,
        points: { show: false },
        drag: { setScale: false, dist: MIN_DRAG_PX, y: selectsHeight, ...(selectsHeight && { uni: 12 }) },
      },
      scales: { x: { range: () => this.#span }, y: { range: yRange } },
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
          grid: { stroke: style.getPropertyValue('--line'), width: 1 },
          ...yAxis,
        },
      ],
      hooks: {
        draw: [draw],
        setCursor: [(plot) => onCursor(plot, plot.cursor.left ?? -1, plot.cursor.top ?? -1)],
        setSelect: [
          (plot) => {
            const { left, top, width, height } = plot.select;
            plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
            if (width > 0) onSelect(plot, { left, top, width, height });
          },
        ],
      },
    };
    this.#plot = new uPlot(options, [[], []], element);
    // A finger cannot drag here, but it can tap. uPlot swallows the click that ends a drag.
    this.#plot.over.addEventListener('click', ({ offsetX: left, offsetY: top }) =>
      onSelect(this.#plot, { left, top, width: 0, height: 0 }),
    );
    this.#resizing = new ResizeObserver(() => this.#plot.setSize(size()));
    this.#resizing.observe(element);
  }

  /** `starts` are those of the buckets, and `heights` only serve to find the range. */
  show(starts: number[], stepMs: number, heights: number[]): void {
    const end = starts[starts.length - 1] + stepMs;
    this.#span = starts.length > 0 ? [Math.min(starts[0], end - MIN_SLOTS * stepMs), end] : [null, null];
    this.#plot.setData([starts, heights]);
  }

  destroy(): void {
    this.#resizing.disconnect();
    this.#plot.destroy();
  }
}
