import { once } from 'node:events';
import { get } from 'node:http';
import { until } from './lanner.js';

/** A client of the logs' or the checkpoints' tail that keeps what it is sent. */
export class TailClient {
  records = [];
  checkpoints = [];
  skipped = 0;
  lastId;
  ended = false;

  static async open(instance, parameters = {}, headers = {}, route = 'tail') {
    const request = get(`${instance.url}/api/v1/${route}?${new URLSearchParams(parameters)}`, {
      headers,
      agent: false,
    });
    const [response] = await once(request, 'response');
    if (response.statusCode !== 200) throw new Error(`The tail answered ${response.statusCode}.`);
    const client = new TailClient(response);
    await until(() => client.lastId || client.ended);
    return client;
  }

  constructor(response) {
    this.response = response;
    let pending = [];
    response.on('error', () => {});
    response.on('close', () => {
      this.ended = true;
    });
    response.setEncoding('utf8').on('data', (text) => {
      pending.push(text);
      if (!text.includes('\n')) return;
      const events = pending.join('').split('\n\n');
      pending = [events.pop()];
      for (const event of events) this.#take(event);
    });
  }

  get bodies() {
    return this.records.map(({ body, name }) => name ?? body);
  }

  /** Waits until a record with this body, or a span with this name, has come. */
  sees(body) {
    return until(() => this.records.findLast((record) => (record.name ?? record.body) === body));
  }

  close() {
    this.response.destroy();
  }

  #take(event) {
    const fields = Object.fromEntries(event.split('\n').map((line) => /^(\w*): ?(.*)$/s.exec(line).slice(1)));
    if (['logs', 'spans'].includes(fields.event))
      for (const record of JSON.parse(fields.data)) this.records.push(record);
    if (fields.event === 'checkpoints') this.checkpoints.push(...JSON.parse(fields.data));
    if (fields.event === 'skipped') this.skipped += JSON.parse(fields.data).count;
    this.lastId = fields.id ?? this.lastId;
  }
}
