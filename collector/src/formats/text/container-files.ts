/** The files in which Docker and Kubernetes keep a container's output. Both cut a long line into pieces. */

import type { Fields, Layer } from '../fields/entry.ts';
import type { Calendar } from '../time/calendar.ts';
import { momentOf } from '../time/stamps.ts';
import { MAX_LINE_LENGTH } from './lines.ts';

const CRI = /^(\d{4}-\S+) (stdout|stderr) ([FP])(?: (.*))?[\r\n]*$/;

/** Docker cuts at 16 KiB. A shorter piece without a line's end has been through a shipper. */
const DOCKER_PIECE_LENGTH = 16_000;

/** Each method gives undefined for what is not of its format, and null for a piece that more will follow. */
export class ContainerFiles {
  readonly #calendar: Calendar;
  /** By stream. */
  readonly #unfinished = new Map<string, Layer>();

  constructor(calendar: Calendar) {
    this.#calendar = calendar;
  }

  readDocker(object: Fields): Layer | null | undefined {
    if (typeof object.log !== 'string' || (object.stream !== 'stdout' && object.stream !== 'stderr'))
      return undefined;
    const { log, stream, ...others } = object;
    const time = momentOf(others.time, this.#calendar);
    const attributes = { 'log.iostream': stream, ...others, time: time ? undefined : others.time };
    const isLast = log.endsWith('\n') || Buffer.byteLength(log) < DOCKER_PIECE_LENGTH;
    return this.#join(
      { kind: 'prefix', format: 'Docker', time, body: log, attributes, stream },
      stream,
      isLast,
    );
  }

  /** It takes the line untrimmed, because a piece may end in a space. */
  readCri(line: string): Layer | null | undefined {
    const [, stamp, stream, flag, body = ''] = (line.includes(' std') && CRI.exec(line)) || [];
    const time = momentOf(stamp, this.#calendar);
    if (!time) return undefined;
    const attributes = { 'log.iostream': stream };
    return this.#join(
      { kind: 'prefix', format: 'CRI', time, body, attributes, stream },
      stream,
      flag === 'F',
    );
  }

  /** The lines whose last piece has not come. */
  takeUnfinished(): Layer[] {
    const layers = [...this.#unfinished.values()];
    this.#unfinished.clear();
    return layers;
  }

  #join(piece: Layer, stream: string, isLast: boolean): Layer | null {
    const body = `${this.#unfinished.get(stream)?.body ?? ''}${piece.body}`;
    piece.body = body;
    this.#unfinished.delete(stream);
    if (isLast || body.length > MAX_LINE_LENGTH) return piece;
    this.#unfinished.set(stream, piece);
    return null;
  }
}
