// Any number of spans, as copies of a recording. Each copy is one request, with ids and times of its own.
import { readFileSync } from 'node:fs';
import protobuf from 'protobufjs';
import { sequence } from '../../test/support/numbered.js';
import { toProtobuf } from '../../test/support/otlp.js';
import { event, span, tracesRequest } from '../../test/support/spans.js';
import { randomFrom } from './random.js';

/** From one copy to the next. */
const COPY_GAP_MS = 100;

/** Without a recording: 128 requests to a shop, of which one in eight fails. */
function madeUp() {
  const byService = { gateway: [], shop: [], stock: [] };
  for (const trace of sequence(128, 1)) {
    const [route, isFailed, at] = [
      `/api/${['cart', 'items', 'search'][trace % 3]}`,
      trace % 8 === 0,
      trace * 7,
    ];
    const attributes = {
      'http.request.method': 'GET',
      'http.route': route,
      'url.full': `http://shop.example${route}?page=${trace % 20}`,
      'http.response.status_code': isFailed ? 500 : 200,
      'user_agent.original': 'Mozilla/5.0 (X11; Linux x86_64) Firefox/128.0',
      'client.address': `10.0.0.${trace % 50}`,
    };
    const thrown = {
      'exception.type': 'Error',
      'exception.stacktrace': '\n    at handle (/srv/shop/routes.js:10:5)'.repeat(12),
    };
    const failure = isFailed && { error: 'no stock', events: [event('exception', at + 9, thrown)] };
    const query = { 'db.system.name': 'postgresql', 'db.query.text': 'SELECT * FROM stock WHERE sku = $1' };
    const id = (step) => trace * 8 + step;
    byService.gateway.push(
      span(trace, id(1), { name: route, kind: 'server', at, ms: 14, attributes }),
      span(trace, id(2), { name: 'GET', kind: 'client', parent: id(1), at: at + 1, ms: 12, attributes }),
    );
    byService.shop.push(
      span(trace, id(3), {
        name: route,
        kind: 'server',
        parent: id(2),
        at: at + 2,
        ms: 10,
        attributes,
        ...failure,
      }),
    );
    byService.stock.push(
      span(trace, id(4), {
        name: 'SELECT',
        kind: 'client',
        parent: id(3),
        at: at + 3,
        ms: 2,
        attributes: query,
      }),
    );
  }
  return [tracesRequest(byService)];
}

function eachField(bytes, start, end, visit) {
  const reader = protobuf.Reader.create(bytes);
  for (reader.pos = start; reader.pos < end; ) {
    const tag = reader.uint32();
    const length = (tag & 7) === 2 ? reader.uint32() : undefined;
    const at = reader.pos;
    if (length === undefined) reader.skipType(tag & 7);
    else reader.skip(length);
    visit(tag >>> 3, at, reader.pos);
  }
}

export class SpanCorpus {
  #template;
  /** Where each id and time lies in it. */
  #ids = new Map();
  #spans = [];
  #newest = 0n;

  /** `file` has an OTLP/JSON request on each line. */
  constructor(file) {
    const lines = file && readFileSync(file, 'utf8').split('\n').filter(Boolean);
    const requests = file
      ? lines.map((line) => JSON.parse(line)).filter((request) => request.resourceSpans)
      : madeUp();
    if (requests.length === 0) throw new Error(`${file} has no spans.`);
    const bytes = Buffer.concat(requests.map((request) => toProtobuf(request, 'traces')));
    this.#template = bytes;
    const within = (number, visit) => (start, end) =>
      eachField(bytes, start, end, (field, ...place) => field === number && visit(...place));
    within(
      1,
      within(
        2,
        within(2, (start, end) => this.#note(start, end)),
      ),
    )(0, bytes.length);
    this.spansPerCopy = this.#spans.length;
    this.bytesPerSpan = bytes.length / this.spansPerCopy;
  }

  /** Made as they are asked for. The last is from about now. */
  copies(spans) {
    const length = Math.ceil(spans / this.spansPerCopy);
    const firstNs = BigInt(Date.now() - (length + 600) * COPY_GAP_MS) * 1_000_000n - this.#newest;
    return {
      length,
      at: (number) => this.#copy(number, firstNs + BigInt(number * COPY_GAP_MS) * 1_000_000n),
    };
  }

  /** The id of one trace of a copy, and its number of spans. */
  traceIn(copy, choice) {
    const idOf = ({ traceAt }) => copy.toString('hex', traceAt, traceAt + 16);
    const traceId = idOf(this.#spans[choice % this.spansPerCopy]);
    return { traceId, spans: this.#spans.filter((each) => idOf(each) === traceId).length };
  }

  #note(start, end) {
    const bytes = this.#template;
    const noted = { times: [] };
    eachField(bytes, start, end, (field, at, fieldEnd) => {
      const id = [1, 2, 4].includes(field) && bytes.toString('hex', at, fieldEnd);
      if (id) this.#ids.set(id, [...(this.#ids.get(id) ?? []), at]);
      if (field === 1) noted.traceAt = at;
      if (field === 7) noted.start = bytes.readBigUInt64LE(at);
      if (field === 7 || field === 8) noted.times.push(at);
      if (field === 11)
        eachField(bytes, at, fieldEnd, (inner, timeAt) => inner === 1 && noted.times.push(timeAt));
    });
    if (noted.start > this.#newest) this.#newest = noted.start;
    this.#spans.push(noted);
  }

  #copy(number, shiftNs) {
    const random = randomFrom(number * 7919);
    const copy = Buffer.from(this.#template);
    for (const [id, places] of this.#ids) {
      for (let offset = 0; offset < id.length / 2; offset += 4) {
        const word = random.below(2 ** 32);
        for (const at of places) copy.writeUInt32LE(word, at + offset);
      }
    }
    // No two copies have the same times or durations, down to the nanosecond.
    for (const { start, times } of this.#spans) {
      const [newStart, stretch] = [start + shiftNs + BigInt(random.below(1e6)), 0.8 + 0.4 * random()];
      for (const at of times)
        copy.writeBigUInt64LE(
          newStart + BigInt(Math.round(Number(copy.readBigUInt64LE(at) - start) * stretch)),
          at,
        );
    }
    return copy;
  }
}
