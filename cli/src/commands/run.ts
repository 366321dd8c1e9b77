import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { constants } from 'node:os';
import { basename } from 'node:path';
import type { Readable } from 'node:stream';
import { messageOf } from '@lanner/collector/client';
import { Calendar, type Entry, LineReader, type Moment } from '@lanner/collector/formats';
import { Api } from '../client/api.ts';
import { withOtelVariables } from '../client/otel-variables.ts';
import { Sender } from '../client/sender.ts';
import { Batcher } from '../import/batcher.ts';
import { Decoder } from '../import/decoder.ts';
import { type ReadingFlags, readingSettings } from '../import/settings.ts';
import { Tally } from '../import/tally.ts';
import { formatCount } from '../output/format.ts';
import { hasColour } from '../output/stdout.ts';
import { system } from '../system/current.ts';
import { printError, terminalLog } from '../system/terminal.ts';

/** The program is never held up. While Lanner is away, this much waits for it. */
const WAITING_BYTES = 64 * 1024 * 1024;

const FLUSH_MS = 100;

/** How long the program's end is put off for a Lanner that is away. */
const LAST_MS = 5000;

/** A child that the program has left running may hold its streams open for ever. */
const LEFTOVER_MS = 1000;

/** As a shell has them. */
const [CANNOT_RUN, NOT_FOUND] = [126, 127];

/** Runs a program as if Lanner were not there, and sends what it prints. */
export async function runProgram(
  [command, ...args]: string[],
  flags: ReadingFlags & { otel?: boolean },
): Promise<void> {
  const named = flags.otel ? process.env.OTEL_SERVICE_NAME : undefined;
  const {
    service = named || serviceAfter(command, args),
    encoding,
    calendar,
    pattern,
  } = readingSettings(flags);
  const api = await Api.find(flags);
  await api.check();
  const sender = new Sender(api, {
    maxBytes: WAITING_BYTES,
    whenFull: 'drop',
    patienceMs: Infinity,
    say: terminalLog.warn,
  });
  const tally = new Tally();
  const resource = { 'lanner.run': randomBytes(5).toString('hex') };
  const batcher = new Batcher(sender, tally, {
    service: flags.service,
    usualService: service,
    resource,
    now: clock(),
  });

  // A program that writes to a pipe holds its output back, and leaves its colours out.
  const env = {
    PYTHONUNBUFFERED: '1',
    ...(hasColour() && { FORCE_COLOR: '1', CLICOLOR_FORCE: '1' }),
    ...process.env,
  };
  const child = system.runProgram(
    command,
    args,
    flags.otel ? await withOtelVariables(env, api, { chosen: flags.service, usual: service }) : env,
  );
  const captures = (['stdout', 'stderr'] as const).map((name) => {
    const records = {
      add: (entry: Entry) =>
        batcher.add({ ...entry, attributes: { ...entry.attributes, 'log.iostream': name } }),
      addOtlp: batcher.addOtlp.bind(batcher),
    };
    const dates = new Calendar({ ...calendar, writtenMs: Date.now, onAmbiguous: warnOnce });
    return capture(
      child[name],
      process[name],
      new LineReader(records, dates, pattern),
      new Decoder(Buffer.alloc(0), encoding),
    );
  });
  const flushing = setInterval(() => {
    for (const { rest } of captures) rest();
    batcher.flush();
  }, FLUSH_MS);

  const [status, signal] = await once(child, 'exit').catch((error) => {
    printError(
      `Cannot run ${command}: ${error.code === 'ENOENT' ? 'there is no such program' : messageOf(error)}.`,
    );
    return [error.code === 'ENOENT' ? NOT_FOUND : CANNOT_RUN, null];
  });
  await Promise.all(captures.map(({ finish }) => finish()));
  clearInterval(flushing);
  batcher.flush();
  sender.giveUpIn(LAST_MS);
  const failure = await sender.finish().then(() => api.waitUntilStored(1000), messageOf);
  const missing = tally.records - sender.sent;
  if (missing > 0)
    terminalLog.warn(
      `${formatCount(missing, 'record')} did not reach Lanner. ${failure ?? [...sender.refused.keys()].join('; ')}`.trim(),
    );

  process.exitCode = status ?? 128 + constants.signals[signal as NodeJS.Signals];
  if (!signal) return;
  // Whoever started this should see the same death, once the output is out.
  process
    .removeAllListeners(signal)
    .once('exit', () => ['SIGUSR1', 'SIGPIPE'].includes(signal) || process.kill(process.pid, signal));
}

function capture(from: Readable, to: NodeJS.WriteStream, reader: LineReader, decoder: Decoder) {
  let heardAt = performance.now();
  const closed = once(from, 'close').catch(() => {});
  from.pipe(to, { end: false });
  // The program learns of a closed pipe as it would without Lanner.
  to.on('error', () => from.destroy());
  from.on('data', (bytes: Buffer) => {
    heardAt = performance.now();
    reader.push(decoder.decode(bytes));
  });
  return {
    rest: () => performance.now() - heardAt > FLUSH_MS && reader.rest(),
    async finish(): Promise<void> {
      const leftover = setInterval(() => from.isPaused() || from.destroy(), LEFTOVER_MS);
      await closed;
      clearInterval(leftover);
      reader.push(decoder.decode(Buffer.alloc(0), true));
      reader.end();
    },
  };
}

/** `node server.js` is `server`, and `npm test` is `npm`. */
function serviceAfter(command: string, args: string[]): string {
  const script =
    /^(?:node|opentelemetry-instrument|python[\d.]*|ruby|php|perl|bash|sh|deno|bun)(?:\.exe)?$/.test(
      basename(command),
    ) && args.find((arg) => /^[^\s-]\S*\.\w{1,4}$/.test(arg));
  return basename(script || command).replace(/(?<=.)\.\w{1,4}$/, '');
}

/** Now, and never the same twice, so that lines keep their order. */
function clock(): () => Moment {
  let last = { ms: 0, ns: 0 };
  return () => {
    const ms = Date.now();
    last = ms > last.ms ? { ms, ns: 0 } : { ms: last.ms, ns: Math.min(999_999, last.ns + 1) };
    return last;
  };
}

let hasWarned = false;

function warnOnce(error: Error): void {
  if (!hasWarned) terminalLog.warn(`Lines are dated as they arrive, because ${error.message}.`);
  hasWarned = true;
}
