import '../plot/valid-language.ts';
import { formatFigure, type Unit } from '@lanner/protocol/stats';
import uPlot from 'uplot';
import { formatTick } from '../plot/axis.ts';
import { formatAxisValue, type Scale, scaleFor } from '../plot/numbers.ts';
import { SERIES_COLOURS, seriesVariable } from '../plot/palette.ts';
import type { Zone } from '../text/time.ts';
import { type Curve, nearestFilled } from './curves.ts';

/** Points get a dot while they are on average at least this far apart. */
const DOT_ROOM_PX = 14;

const TICK_ROOM_PX = 64;
const DIGIT_PX = 6.8;

/** The first time label reaches under the value labels, and needs this much of their room. */
const MIN_DIGITS = 3;

/** A shorter drag is a slip of the hand. */
const SHORTEST_ZOOM_PX = 6;

export interface Lines {
  /** The start of each bucket. */
  startsMs: number[];
  stepMs: number;
  /** In the order of the palette. */
  curves: Curve[];
  hidden: string[];
  unit: Unit;
  /** For one curve, in place of its line. */
  hasBars: boolean;
}

export interface Pointing {
  index: number;
  /** From the left of the plot's element. */
  leftPx: number;
}

export interface LineListener {
  onPoint(pointing: Pointing | undefined): void;
  onOpen(startMs: number): void;
  onZoom(sinceMs: number, untilMs: number): void;
}

/** Curves on a canvas that fills `element`, in the colours that its style has when this is made. */
export class LinePlot {
  readonly #plot: uPlot;
  readonly #observer: ResizeObserver;
  #lines: Lines = { startsMs: [], stepMs: 1, curves: [], hidden: [], unit: undefined, hasBars: false };
  #shown: Curve[] = [];
  #scale: Scale = { ticks: [0, 1], step: 1 };

  constructor(element: HTMLElement, zone: Zone, listener: LineListener) {
    const style = getComputedStyle(element);
    const labels = {
      stroke: style.getPropertyValue('--muted'),
      font: `11px ${style.fontFamily}`,
      ticks: { show: false },
      grid: { stroke: style.getPropertyValue('--line'), width: 1 },
    };
    const tickLabels = (): string[] => {
      const [{ ticks, step }, { unit }] = [this.#scale, this.#lines];
      const inUnits = unit ? ticks.map((tick) => formatFigure(tick, unit)) : [];
      // Three digits may not tell close ticks apart.
      return new Set(inUnits).size === ticks.length
        ? inUnits
        : ticks.map((tick) => formatAxisValue(tick, step));
    };
    const [asLine, asBars] = [
      uPlot.paths.linear?.(),
      uPlot.paths.bars?.({ size: [0.85, Infinity], align: 1 }),
    ];
    const line = (_: unknown, index: number): uPlot.Series => {
      const colour = style.getPropertyValue(seriesVariable(index));
      const hasRoom = (plot: uPlot) => this.#lines.curves[index]?.numbers.length * DOT_ROOM_PX < plot.width;
      return {
        stroke: colour,
        width: 1.6,
        spanGaps: true,
        fill: () => (this.#lines.hasBars ? colour : 'transparent'),
        fillTo: () => this.#shareOf(0),
        paths: (...range) => (this.#lines.hasBars ? asBars : asLine)?.(...range) ?? null,
        points: { show: (plot) => !this.#lines.hasBars && hasRoom(plot), size: 5, fill: colour },
      };
    };
    const options: uPlot.Options = {
      width: element.clientWidth,
      height: element.clientHeight,
      ms: 1,
      ...(zone === 'utc' && { tzDate: (ms: number) => uPlot.tzDate(new Date(ms), 'Etc/UTC') }),
      padding: [12, 40, 0, 0],
      legend: { show: false },
      cursor: {
        y: false,
        points: { size: 8 },
        drag: { setScale: false, dist: SHORTEST_ZOOM_PX },
        dataIdx: (_plot, _series, closest) => nearestFilled(this.#shown, closest) ?? closest,
      },
      // The curves are drawn as shares of the axis, since uPlot's own ticks give up on extreme numbers.
      scales: { x: { range: () => this.#span() }, y: { range: [0, 1] } },
      series: [{}, ...Array.from({ length: SERIES_COLOURS }, line)],
      axes: [
        {
          ...labels,
          size: 30,
          space: 90,
          values: (_plot, ticks, _axis, _space, gapMs) => ticks.map((ms) => formatTick(ms, gapMs, zone)),
        },
        {
          ...labels,
          size: () => 24 + DIGIT_PX * Math.max(MIN_DIGITS, ...tickLabels().map(({ length }) => length)),
          splits: () => this.#scale.ticks.map((tick) => this.#shareOf(tick)),
          values: tickLabels,
        },
      ],
      hooks: {
        setCursor: [(plot) => listener.onPoint(this.#pointing(plot))],
        setSelect: [(plot) => this.#zoom(plot, listener)],
      },
    };
    this.#plot = new uPlot(options, this.#data(), element);
    // uPlot swallows the click that ends a drag.
    this.#plot.over.addEventListener('click', () => {
      const pointing = this.#pointing(this.#plot);
      if (pointing) listener.onOpen(this.#lines.startsMs[pointing.index]);
    });
    this.#observer = new ResizeObserver(([{ contentRect }]) =>
      this.#plot.setSize({ width: contentRect.width, height: contentRect.height }),
    );
    this.#observer.observe(element);
  }

  show(lines: Lines): void {
    this.#lines = lines;
    this.#shown = lines.curves.filter(({ key }) => !lines.hidden.includes(key));
    const numbers = this.#shown.flatMap((curve) => curve.numbers).concat(lines.hasBars ? 0 : []);
    const wanted = Math.max(3, Math.round(this.#plot.height / TICK_ROOM_PX));
    if (numbers.length > 0) this.#scale = scaleFor(Math.min(...numbers), Math.max(...numbers), wanted);
    this.#plot.setData(this.#data());
    // New ticks need new room, also when the scales have not moved.
    this.#plot.redraw(true, true);
  }

  destroy(): void {
    this.#observer.disconnect();
    this.#plot.destroy();
  }

  /** In halves, because the distance between two doubles need not be one. */
  #shareOf(value: number): number {
    const { ticks } = this.#scale;
    return (value / 2 - ticks[0] / 2) / (ticks[ticks.length - 1] / 2 - ticks[0] / 2);
  }

  #data(): uPlot.AlignedData {
    const { startsMs, curves } = this.#lines;
    const columns = Array.from({ length: SERIES_COLOURS }, (_, index) =>
      this.#shown.includes(curves[index])
        ? curves[index].points.map((point) => (point === null ? null : this.#shareOf(point)))
        : startsMs.map(() => null),
    );
    return [startsMs, ...columns];
  }

  #span(): uPlot.Range.MinMax {
    const { startsMs, stepMs } = this.#lines;
    if (startsMs.length === 0) return [null, null];
    const margin = startsMs.length === 1 ? Math.max(stepMs, 1000) : 0;
    return [startsMs[0] - margin, startsMs[startsMs.length - 1] + (this.#lines.hasBars ? stepMs : margin)];
  }

  #pointing(plot: uPlot): Pointing | undefined {
    const { left = -1 } = plot.cursor;
    const index = left < 0 ? undefined : nearestFilled(this.#shown, plot.posToIdx(left));
    if (index === undefined) return undefined;
    return { index, leftPx: plot.over.offsetLeft + plot.valToPos(this.#lines.startsMs[index], 'x') };
  }

  #zoom(plot: uPlot, listener: LineListener): void {
    const { left, width } = plot.select;
    if (width === 0) return;
    const { stepMs } = this.#lines;
    const bucketAt = (x: number): number => Math.round(plot.posToVal(x, 'x') / stepMs);
    plot.setSelect({ ...plot.select, width: 0 }, false);
    listener.onZoom(bucketAt(left) * stepMs, (bucketAt(left + width) + 1) * stepMs);
  }
}
