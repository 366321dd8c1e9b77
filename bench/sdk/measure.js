// One measurement of one logger, in a process of its own. compare.js starts it and reads the JSON that it prints.
import { LOGGERS } from './loggers.js';

/** A server logs between turns of its event loop, which is when the asynchronous loggers get to write. */
const CALLS_PER_TURN = 1000;

const { logger: name, measure, ...setting } = JSON.parse(process.argv[2]);
const { records } = setting;

/** Makes `count` calls, and gives the time spent in them alone. */
async function callInTurns(call, count) {
  let spentMs = 0;
  for (let first = 0; first < count; first += CALLS_PER_TURN) {
    const startMs = performance.now();
    for (let n = first; n < first + CALLS_PER_TURN; n++) call(n);
    spentMs += performance.now() - startMs;
    await new Promise(setImmediate);
  }
  return spentMs;
}

const MEASURES = {
  async rate({ log, finish }) {
    const startMs = performance.now();
    const callsMs = await callInTurns(log, records);
    await finish();
    return { callNs: (callsMs * 1e6) / records, perSecond: (records * 1000) / (performance.now() - startMs) };
  },

  async latency({ log, logDisabled, finish }) {
    const times = new Float64Array(records);
    await callInTurns((n) => {
      const startMs = performance.now();
      log(n);
      times[n] = performance.now() - startMs;
    }, records);
    const disabledNs = logDisabled && ((await callInTurns(logDisabled, records)) * 1e6) / records;
    await finish();
    times.sort();
    const [p50, p99, p999] = [0.5, 0.99, 0.999].map((share) => times[Math.floor(records * share)] * 1e6);
    return { p50, p99, p999, disabledNs };
  },

  async startUp({ log, finish }) {
    log(0);
    await finish();
    return { startUpMs: performance.now() - loadingFromMs };
  },

  async memory({ log, finish }) {
    const residentMb = [];
    for (let tenth = 0; tenth < 10; tenth++) {
      await callInTurns(log, records / 10);
      residentMb.push(Math.round(process.memoryUsage.rss() / 1e6));
    }
    await finish();
    return { residentMb };
  },
};

const loadingFromMs = performance.now();
console.log(JSON.stringify(await MEASURES[measure](await LOGGERS[name](setting))));
