// Makes the records that docs/internals/benchmarks.md describes, and counts by itself what each query must find.
import { randomFrom } from './random.js';

export const USER = 4242;

const METHODS = ['GET', 'GET', 'GET', 'POST', 'PUT', 'DELETE'];
const ROUTES = ['/', '/login', '/search', '/cart', '/orders', '/orders/:id', '/users/:id', '/health'];
const STATUSES = [200, 200, 200, 200, 200, 200, 201, 204, 304, 400, 404, 500];
const THREE_DIGITS = Array.from({ length: 1000 }, (_, n) => String(n).padStart(3, '0'));
const HEX = Array.from({ length: 65_536 }, (_, n) => n.toString(16).padStart(4, '0'));

/** Up to which draw a record has this severity. */
const LEVELS = [
  [0.01, 17, 'ERROR'],
  [0.05, 13, 'WARN'],
  [0.2, 5, 'DEBUG'],
  [1, 9, 'INFO'],
];

/** A line is cut where the last three digits of a long number were. */
const prepare = (line) => ({
  pieces: line.split(/(?<=\d\d)\d{3}(?!\d)/),
  hasWord: /(?<![\p{L}\p{N}])failed(?![\p{L}\p{N}])/iu.test(line),
  hasPart: /imeou/i.test(line),
});

export class Corpus {
  expected = {
    total: 0,
    errors: 0,
    word: 0,
    part: 0,
    user: 0,
    routes: {},
    durations: {},
    traceId: undefined,
    newest: [],
  };
  #random = randomFrom(1);
  #micros = Date.UTC(2026, 0, 1) * 1000;
  #systems;
  #shape;

  /** `services` spreads the systems over that many names, and `keys` adds two attributes out of that many. */
  constructor(systems, { requestRecords = 512, services, keys } = {}) {
    this.#systems = systems.map(({ name, lines }) => ({ name, lines: lines.map(prepare), next: 0 }));
    this.#shape = { requestRecords, services, keys };
  }

  /** Each request holds the next lines of one system. */
  *requests(records) {
    const { requestRecords, services } = this.#shape;
    for (let left = records; left > 0; left -= requestRecords) {
      const number = this.#random.below(services ?? this.#systems.length);
      const system = this.#systems[number % this.#systems.length];
      const request = {
        service: services ? `${system.name}-${number}` : system.name,
        records: Array.from({ length: Math.min(left, requestRecords) }, () => this.#record(system)),
      };
      this.expected.newest = [...this.expected.newest, ...request.records.slice(-100)].slice(-100);
      yield request;
    }
  }

  #record(system) {
    const random = this.#random;
    const { pieces, hasWord, hasPart } = system.lines[system.next++ % system.lines.length];
    let body = pieces[0];
    for (let i = 1; i < pieces.length; i++) body += random.of(THREE_DIGITS) + pieces[i];
    const draw = random();
    const [, severity, level] = LEVELS.find(([limit]) => draw < limit);
    const attributes = {
      method: random.of(METHODS),
      route: random.of(ROUTES),
      status: random.of(STATUSES),
      user_id: random.below(100_000),
      duration_ms: Math.round(-Math.log(1 - random()) * 8000) / 100,
    };
    if (this.#shape.keys)
      for (const value of [1, 2]) attributes[`key_${random.below(this.#shape.keys)}`] = value;
    const hex = () => random.of(HEX) + random.of(HEX) + random.of(HEX) + random.of(HEX);
    const [traceId, spanId] = random() < 0.25 ? [hex() + hex(), hex()] : [];
    this.#micros += 1 + random.below(1000);

    const { expected } = this;
    expected.total++;
    expected.errors += level === 'ERROR';
    expected.word += hasWord;
    expected.part += hasPart;
    expected.user += attributes.user_id === USER;
    expected.routes[attributes.route] = (expected.routes[attributes.route] ?? 0) + 1;
    expected.durations[attributes.route] ??= [];
    expected.durations[attributes.route].push(attributes.duration_ms);
    if (traceId && random() * expected.total < 4) expected.traceId = traceId;
    expected.traceId ??= traceId;
    return { micros: this.#micros, severity, level, body, attributes, traceId, spanId };
  }
}
