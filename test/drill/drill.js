// Sends numbered records throughout, does harm, and then compares what was acknowledged with where it went.
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { onTestFinished } from 'vitest';
import { seeded } from '../support/arbitrary-otlp.js';
import { Backend } from '../support/backend.js';
import { until } from '../support/lanner.js';
import { Site } from './site.js';
import { Traffic } from './traffic.js';

export class Drill {
  kills = 0;

  static async start(sandbox, { streamSize = '16MB', disk } = {}) {
    const drill = new Drill();
    drill.random = randomNumbers(0);
    drill.backend = await Backend.start();
    const args = ['--stream-size', streamSize, '--forward', drill.backend.url];
    drill.site = await Site.open(sandbox, { args, disk });
    drill.traffic = await Traffic.start(drill.site.lanner, randomNumbers(1));
    onTestFinished(() => drill.traffic.end());
    await drill.traffic.flows();
    return drill;
  }

  pick(choices) {
    return choices[Math.floor(this.random() * choices.length)];
  }

  /** Lets a random part of a commit's cycle go by, so that faults strike at every point of it. */
  async moment() {
    await setTimeout(this.random() * 400);
  }

  async kill(victims) {
    this.kills++;
    await this.site.kill(victims);
  }

  /** Starts the collector if it was killed, as a person or Docker would. The embedded servers are Lanner's to restart. */
  async recover(victims = []) {
    if (victims.includes('collector')) this.site.launch();
    await this.site.ready();
    await this.traffic.flows();
  }

  /** Stops sending, and waits until nothing is on its way any more. */
  async settle() {
    const { lanner } = this.site;
    await this.traffic.pause();
    const last = this.traffic.acknowledged.logs.at(-1);
    const lastOf = (numbers) => new Set(numbers).has(last);
    await until(async () => {
      const { pending, signals, targets, storedRecords } = await lanner.api('status');
      const isForwarded =
        targets?.every(({ backlog }) => backlog.bytes === 0) && lastOf(this.backend.numbers);
      const isStored = pending === 0 && signals.traces.pending === 0;
      return isStored && isForwarded && this.traffic.tailed.length >= storedRecords;
    });
    const spans = this.traffic.acknowledged.traces.at(-1);
    await until(() => this.backend.got.traces.some(({ record }) => record.name === String(spans)));
  }

  /** `faults` lists the numbers that went wrong in each way. */
  async account() {
    await this.settle();
    const { traffic, backend, site } = this;
    const { logs, traces } = traffic.acknowledged;
    const stored = (await site.lanner.records()).map(({ body }) => body);
    const spans = backend.got.traces.map(({ record }) => Number(record.name));
    const storedSpans = (await site.lanner.records('', { signal: 'traces' })).map(({ name }) => Number(name));
    const { tailed } = traffic;
    const { targets } = await site.lanner.api('status');
    const faults = {
      lost: missing(logs, stored),
      storedTwice: repeated(stored),
      neverSent: missing(stored, [...logs, ...traffic.inDoubt]),
      notTailed: missing(stored, tailed),
      tailedTwice: repeated(tailed),
      notForwarded: missing(stored, backend.numbers),
      spansLost: missing(traces, storedSpans),
      spansStoredTwice: repeated(storedSpans),
      spansNotForwarded: missing(traces, spans),
      dropped: targets.flatMap(({ dropped }) => Object.entries(dropped)),
      wrongAnswers: traffic.wrongAnswers,
      stackTraces: site.log.match(/.*\n +at .*/g) ?? [],
    };
    return {
      faults: Object.fromEntries(Object.entries(faults).filter(([, found]) => found.length > 0)),
      acknowledged: logs.length,
      stored: stored.length,
      tailed: tailed.length,
      forwarded: new Set(backend.numbers).size,
      forwardedAgain: repeated(backend.numbers).length,
      spans: traces.length,
    };
  }
}

/** The same for each `SEED`. */
function randomNumbers(stream) {
  const { seed } = seeded(1);
  const numbers = fc.sample(fc.noBias(fc.nat({ max: 999 })), { seed: seed + stream, numRuns: 10_000 });
  let next = 0;
  return () => numbers[next++ % numbers.length] / 1000;
}

function missing(wanted, found) {
  const have = new Set(found);
  return wanted.filter((number) => !have.has(number));
}

function repeated(numbers) {
  const seen = new Set();
  return numbers.filter((number) => seen.size === seen.add(number).size);
}
