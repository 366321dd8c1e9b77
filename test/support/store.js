// The storing stages in this process, against a running instance's servers, for tests that need to pace them.

import { join } from 'node:path';
import { openDatabase } from '../../collector/src/database/database.ts';
import { Pool } from '../../collector/src/runtime/pool.ts';
import { Rate } from '../../collector/src/runtime/rate.ts';
import { DESCRIPTIONS } from '../../collector/src/signals/index.ts';
import { Compactor } from '../../collector/src/store/compactor.ts';
import { runWriter } from '../../collector/src/store/writer.ts';
import { WriterHealth } from '../../collector/src/store/writer-health.ts';
import { OtlpStream } from '../../collector/src/stream/otlp-stream.ts';
import { ROOT } from './lanner.js';

/** The flags of an instance that leaves storing to the test. */
export const WITHOUT_STORE = ['--roles', 'receive,api'];

/** Enough to make the app, in order to list its routes. */
export const IDLE_PIPELINES = Object.fromEntries(
  Object.entries(DESCRIPTIONS).map(([name, description]) => [name, { description, tailParts: {} }]),
);

export class Store {
  warnings = [];
  rate = new Rate();
  health = new WriterHealth();
  limits = { maxAgeMs: Infinity, maxBytes: Infinity };
  #stopping = new AbortController();
  #writers = [];

  static async open(instance, signal = 'logs') {
    const store = new Store();
    store.description = DESCRIPTIONS[signal];
    store.sql = openDatabase(instance.serverUrl('postgres'), 8);
    store.stream = await OtlpStream.open({
      url: instance.serverUrl('nats'),
      name: 'lanner',
      maxBytes: 1024 ** 3,
    });
    store.stream = store.stream.siblingFor(signal);
    store.pool = new Pool(join(ROOT, 'dist', 'worker.js'), 2);
    store.log = { info() {}, warn: (message) => store.warnings.push(message) };
    return store;
  }

  startWriter() {
    this.#writers.push(runWriter(this, this.#stopping.signal));
    return this;
  }

  async stopWriters() {
    this.#stopping.abort();
    await Promise.all(this.#writers.splice(0));
    this.#stopping = new AbortController();
  }

  /** Merges all that can be merged, and gives the number of merges. */
  compact() {
    return new Compactor(this).pass(0);
  }

  /** Removes every stored message from the stream but the last, as the trimmer does in time. */
  async trim() {
    const [{ stored_sequence }] = await this
      .sql`select stored_sequence from ${this.sql.unsafe(this.description.prefix)}epochs order by epoch desc limit 1`;
    await this.stream.removeBefore(stored_sequence);
  }

  async blocks() {
    const rows = await this
      .sql`select format, index_version as "indexVersion", may_have_body_fields as "mayHaveBodyFields", service,
        record_count as "recordCount", directory, data from ${this.sql.unsafe(this.description.prefix)}blocks`;
    return rows.map((row) => ({ ...row, service: row.service.toString() }));
  }

  async close() {
    await this.stopWriters();
    await Promise.all([this.sql.end({ timeout: 1 }), this.stream.close(), this.pool.close()]);
  }
}
