/** What container tools and CI put before each line of a program's output. */

import type { Layer } from '../fields/entry.ts';
import { severityOf } from '../fields/levels.ts';
import type { Calendar } from '../time/calendar.ts';
import { momentOf } from '../time/stamps.ts';

export const STAMPED = 'time-stamped lines';

const STAMP = String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d`;

/** kubectl and Docker write nine decimals, and GitHub and Azure seven. Few programs write so many themselves. */
const FINE_STAMP = new RegExp(String.raw`^(${STAMP}\.\d{7,9}(?:Z|[+-]\d\d:\d\d))(?: (.*))?$`);
const GITLAB = new RegExp(String.raw`^(${STAMP}\.\d{6}Z) (\d\d[OE])(?:[ +](.*))?$`);
const GH_RUN = new RegExp(String.raw`^([^\t]+)\t([^\t]+)\t\uFEFF?(${STAMP}\.\d{7}Z(?: .*)?)$`);
const KUBECTL = /^\[pod\/([^\s/\]]+)\/([^\s/\]]+)\](?: (.*))?$/;

const COMPOSE = /^([A-Za-z][\w.-]{0,99}) +\|(?: (.*))?$/;

const REPLICA = /[-_]\d+$/;

/** What a program's own line starts with, and the second cell of a table does not. */
const LOOKS_LOGGED = /^(?:\{"|\[?\d{4}[-/]\d\d[-/]\d\d[ T]\d\d:|(?:time|ts|level)=)/;
const MAX_CONTAINERS = 1000;

export class Prefixes {
  readonly #calendar: Calendar;
  readonly #containers = new Set<string>();
  /** Compose pads all names to one width, which tells a container with a name of its own from other text with a bar. */
  #barColumn = -1;

  constructor(calendar: Calendar) {
    this.#calendar = calendar;
  }

  /** Whether these first lines of a source are Compose's. */
  learn(lines: string[]): boolean {
    return lines.filter((line) => this.#compose(line)).length * 2 > lines.length;
  }

  read(line: string): Layer | undefined {
    if (line[10] === 'T' && line[19] === '.') return this.#stamped(line);
    if (line.startsWith('[pod/')) {
      const [, pod, container, body = ''] = KUBECTL.exec(line) ?? [];
      const attributes = { 'k8s.pod.name': pod, 'k8s.container.name': container };
      if (pod)
        return {
          kind: 'prefix',
          format: 'kubectl',
          body,
          service: container,
          attributes,
          stream: `${pod}/${container}`,
        };
    }
    const [, job, step, body] = (line.includes('\t') && GH_RUN.exec(line)) || [];
    if (job)
      return { kind: 'prefix', format: 'GitHub Actions', body, attributes: { job, step }, stream: job };
    return this.#compose(line);
  }

  #stamped(line: string): Layer | undefined {
    if (line[26] === 'Z') {
      const [, stamp, stream, body = ''] = GITLAB.exec(line) ?? [];
      const time = momentOf(stamp, this.#calendar);
      return time && { kind: 'prefix', format: STAMPED, time, body, stream, attributes: { stream } };
    }
    const [, stamp, body = ''] = (/\d/.test(line[26] ?? '') && FINE_STAMP.exec(line)) || [];
    const time = momentOf(stamp, this.#calendar);
    return time && { kind: 'prefix', format: STAMPED, time, body };
  }

  #compose(line: string): Layer | undefined {
    const [, name, body = ''] = COMPOSE.exec(line) ?? [];
    if (!name || severityOf(name)) return undefined;
    const column = line.indexOf('|');
    if (!this.#containers.has(name)) {
      const isSure = REPLICA.test(name) || LOOKS_LOGGED.test(body) || column === this.#barColumn;
      if (!isSure || this.#containers.size === MAX_CONTAINERS) return undefined;
      this.#containers.add(name);
    }
    this.#barColumn = column;
    const attributes = { 'container.name': name };
    return {
      kind: 'prefix',
      format: 'Docker Compose',
      body,
      service: name.replace(REPLICA, ''),
      attributes,
      stream: name,
    };
  }
}
