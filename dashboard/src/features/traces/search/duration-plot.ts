import type { DurationsResponse } from '@lanner/protocol/api-types';
import { formatElapsed } from '@lanner/protocol/traces';
import type uPlot from 'uplot';
import { Overview } from '../../../ui/plot/overview.ts';
import type { Zone } from '../../../ui/text/time.ts';

export type Cell = DurationsResponse['cells'][number];

/** In milliseconds. A drag along one axis leaves the other out. */
export interface Selection {
  times: [number, number] | undefined;
  durations: [number, number] | undefined;
}

interface Listener {
  onHover(cell: Cell | undefined): void;
  onSelect(selection: Selection): void;
}

/** How near the pointer must come to a dot. */
const REACH_PX = 9;

/** The scale is logarithmic. The cell that starts at 0 stands just under a microsecond. */
const heightOf = ({ minMs, maxMs }: Cell): number => Math.log10(Math.max(minMs, maxMs * 0.75) * maxMs) / 2;

/** Round durations, a decade or so apart. */
const TICKS_MS = [0.001, 0.01, 0.1, 1, 10, 100, 1000, 10_000, 60_000, 600_000, 3_600_000, 86_400_000];

/** A dot for each cell: the more spans, the darker, and red where any failed. */
export class DurationPlot {
  readonly #overview: Overview;
  #answer: Pick<DurationsResponse, 'cells' | 'stepMs'> = { cells: [], stepMs: 1 };
  #starts: number[] = [];

  constructor(element: HTMLElement, zone: Zone, listener: Listener) {
    const style = getComputedStyle(element);
    const [usual, failed] = ['--link', '--bar-error'].map((name) => style.getPropertyValue(name));
    this.#overview = new Overview(element, {
      zone,
      selectsHeight: true,
      yRange: () => {
        const heights = this.#answer.cells.map(heightOf);
        return heights.length > 0
          ? [Math.floor(Math.min(...heights) - 0.1), Math.max(...heights) + 0.25]
          : [0, 1];
      },
      yAxis: {
        size: 60,
        splits: (_plot, _axis, min, max) =>
          TICKS_MS.map(Math.log10).filter((height) => height >= min && height <= max),
        values: (_plot, heights) =>
          heights.map((height) => formatElapsed(Number((10 ** height).toPrecision(3)))),
      },
      draw: (plot) => this.#draw(plot, usual, failed),
      onCursor: (plot, left, top) => listener.onHover(left < 0 ? undefined : this.#nearest(plot, left, top)),
      onSelect: (plot, area) => {
        const selection = this.#selectionIn(plot, area);
        if (selection) listener.onSelect(selection);
      },
    });
  }

  show(answer: DurationsResponse): void {
    this.#answer = answer;
    this.#starts = answer.times.map((time) => Date.parse(time));
    this.#overview.show(
      this.#starts,
      answer.stepMs,
      this.#starts.map(() => 0),
    );
  }

  destroy(): void {
    this.#overview.destroy();
  }

  #placeOf(plot: uPlot, cell: Cell, isOnCanvas = false): [number, number] {
    const ms = this.#starts[cell.bucket] + this.#answer.stepMs / 2;
    return [plot.valToPos(ms, 'x', isOnCanvas), plot.valToPos(heightOf(cell), 'y', isOnCanvas)];
  }

  #nearest(plot: uPlot, left: number, top: number): Cell | undefined {
    let [nearest, least]: [Cell | undefined, number] = [undefined, REACH_PX];
    for (const cell of this.#answer.cells) {
      const [x, y] = this.#placeOf(plot, cell);
      const distance = Math.hypot(x - left, y - top);
      if (distance < least) [nearest, least] = [cell, distance];
    }
    return nearest;
  }

  /** Just what the dots in the area stand for. */
  #selectionIn(plot: uPlot, { left = 0, top = 0, width = 0, height = 0 }: uPlot.BBox): Selection | undefined {
    const isInside = (cell: Cell): boolean => {
      const [x, y] = this.#placeOf(plot, cell);
      return x >= left && x <= left + width && y >= top && y <= top + height;
    };
    const cells =
      width > 0 ? this.#answer.cells.filter(isInside) : [this.#nearest(plot, left, top) ?? []].flat();
    if (cells.length === 0) return undefined;
    const starts = cells.map(({ bucket }) => this.#starts[bucket]);
    const isWhole = (size: number, whole: number): boolean => size >= whole - 1;
    return {
      times: isWhole(width, plot.over.clientWidth)
        ? undefined
        : [Math.min(...starts), Math.max(...starts) + this.#answer.stepMs],
      durations: isWhole(height, plot.over.clientHeight)
        ? undefined
        : [Math.min(...cells.map(({ minMs }) => minMs)), Math.max(...cells.map(({ maxMs }) => maxMs))],
    };
  }

  #draw(plot: uPlot, usual: string, failed: string): void {
    const { ctx } = plot;
    const most = Math.log(1 + Math.max(1, ...this.#answer.cells.map(({ count }) => count)));
    // Failures last, so that nothing covers them. They are squares, for those who cannot tell the colours apart.
    for (const cell of this.#answer.cells.toSorted((a, b) => Math.sign(a.errors) - Math.sign(b.errors))) {
      const [x, y] = this.#placeOf(plot, cell, true);
      const radius = 2.4 * devicePixelRatio;
      ctx.globalAlpha = cell.errors > 0 ? 1 : 0.3 + (0.6 * Math.log(1 + cell.count)) / most;
      ctx.fillStyle = cell.errors > 0 ? failed : usual;
      ctx.beginPath();
      if (cell.errors > 0) ctx.rect(x - radius, y - radius, 2 * radius, 2 * radius);
      else ctx.arc(x, y, radius, 0, 2 * Math.PI);
      ctx.fill();
    }
    ctx.globalAlpha = 1;
  }
}
