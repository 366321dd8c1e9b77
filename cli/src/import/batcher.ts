import { type Entry, type Fields, type Moment, stringifyJson } from '@lanner/collector/formats';
import { SIGNAL_NAMES, type Signal } from '@lanner/protocol/otlp';
import { ByteWriter } from '@lanner/protocol/protobuf';
import type { Sender } from '../client/sender.ts';
import { groupOf, writeRecord } from './encode.ts';
import { partsOf } from './otlp-requests.ts';
import type { Sink } from './read-source.ts';
import type { Tally } from './tally.ts';

export const OTLP_FORMATS = { logs: 'OTLP JSON', traces: 'OTLP JSON spans', metrics: 'OTLP JSON metrics' };

export interface Origin {
  /** The user's choice, which wins over a record's own. */
  service: string | undefined;
  usualService: string;
  resource: Record<string, unknown>;
  /** For a source that is read as it is written: a line without a time is from now. Otherwise it has its predecessor's. */
  now: (() => Moment) | undefined;
}

/** Just under the size at which Lanner would cut a request in two. */
const REQUEST_BYTES = 1_000_000;

/** Gathers one source's records into requests. */
export class Batcher implements Sink {
  readonly #sender: Sender;
  readonly #tally: Tally;
  readonly #origin: Origin;
  readonly #groups = new Map<string, { resource: Record<string, unknown>; out: ByteWriter }>();
  #otlp: { signal: Signal; text: string; records: number }[] = [];
  #bytes = 0;
  #records = 0;
  #lastTime: Moment | undefined;

  constructor(sender: Sender, tally: Tally, origin: Origin) {
    this.#sender = sender;
    this.#tally = tally;
    this.#origin = origin;
  }

  add(entry: Entry): void {
    if (this.#otlp.length > 0) this.flush();
    const origin = this.#origin;
    const service = origin.service ?? entry.service ?? origin.usualService;
    // The service that the line names is not lost to the user's choice.
    if (entry.service && entry.service !== service)
      entry.attributes = { ...entry.attributes, 'log.service': entry.service };
    const key = entry.resource ? `${service}\0${stringifyJson(entry.resource)}` : service;
    let group = this.#groups.get(key);
    if (!group) {
      group = {
        resource: { ...entry.resource, 'service.name': service, ...origin.resource },
        out: new ByteWriter(this.#groups.size > 0 ? 1024 : 65_536),
      };
      this.#groups.set(key, group);
      this.#bytes += key.length;
    }
    const time = entry.time ?? origin.now?.() ?? this.#lastTime;
    const before = group.out.length;
    writeRecord(group.out, entry, time);
    this.#lastTime = time;
    this.#tally.add(entry.format, time?.ms, time?.assumed);
    this.#grow(group.out.length - before, 1);
  }

  addOtlp(text: string, request: Fields): void {
    if (this.#groups.size > 0) this.flush();
    for (const part of partsOf(text, request, this.#origin.service)) {
      for (const ms of part.times) this.#tally.add(OTLP_FORMATS[part.signal], ms);
      this.#otlp.push({ signal: part.signal, text: part.text, records: part.times.length });
      this.#grow(part.text.length, part.times.length);
    }
  }

  flush(): void {
    const records = this.#records;
    for (const signal of SIGNAL_NAMES) {
      const requests = this.#otlp.filter((request) => request.signal === signal);
      const inAll = requests.reduce((sum, request) => sum + request.records, 0);
      if (requests.length > 0) this.#sender.add({ signal, records: inAll, requests });
    }
    if (this.#groups.size > 0) {
      const groups = [...this.#groups.values()].map(({ resource, out }) => groupOf(resource, out.view()));
      this.#sender.add({
        signal: 'logs',
        records,
        requests: groups.length === 1 ? groups[0] : Buffer.concat(groups),
      });
    }
    this.#groups.clear();
    this.#otlp = [];
    this.#bytes = 0;
    this.#records = 0;
  }

  async room(): Promise<boolean> {
    await this.#sender.room();
    return true;
  }

  #grow(bytes: number, records: number): void {
    this.#bytes += bytes;
    this.#records += records;
    if (this.#bytes >= REQUEST_BYTES) this.flush();
  }
}
