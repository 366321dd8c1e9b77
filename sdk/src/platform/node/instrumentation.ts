// OpenTelemetry's instrumentations of pino and winston add a destination of their own beside a bridge. Where both
// lead to one collector, theirs is muted, because the bridge's record is the redacted one and survives an exit.
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Settings } from '../../settings/settings.ts';
import { globalProvider, isSameCollector } from './same-collector.ts';

/** pino 9.10 and later name the logger here before a record reaches any stream. */
const PINO_CHANNEL = 'tracing:pino_asJson:start';
/** With this, pino's `multistream` sets `lastLogger` and `lastLevel` on a stream before it writes. */
const PINO_METADATA = Symbol.for('pino.metadata');

interface PinoStream {
  readonly streams?: readonly { readonly stream: PinoStream }[];
  readonly lastLevel: number;
  write(line: string): unknown;
}

interface WinstonTransport {
  log(info: object, done?: () => void): void;
}

/** For each pino destination that has had no record yet, what to do with the streams beside it. */
const waiting = new WeakMap<object, (siblings: readonly PinoStream[]) => void>();
let waitingCount = 0;

/** `takes` says whether the bridge records a level of pino's. */
export function mutePinoCopies(
  destination: object,
  settings: Settings,
  takes: (level: number) => boolean,
): void {
  const isCopy = copyTest(settings);
  waiting.set(destination, (siblings) => {
    for (const stream of siblings.filter((sibling) => '_otelLogger' in sibling)) {
      const write = stream.write.bind(stream);
      stream.write = (line) => (isCopy() && takes(stream.lastLevel)) || write(line);
    }
  });
  if (waitingCount++ === 0) subscribe(PINO_CHANNEL, onPinoRecord);
  // An older pino shows its logger only with a record, of which the copy has left by then.
  Object.defineProperties(destination, {
    [PINO_METADATA]: { value: true },
    lastLogger: { set: (instance: unknown) => waiting.has(destination) && meet(instance, destination) },
  });
}

function onPinoRecord(message: unknown): void {
  meet((message as { instance?: unknown }).instance, undefined);
}

/** `writing` is a destination that is known to be this logger's, however deep among its streams. */
function meet(logger: unknown, writing: object | undefined): void {
  const siblings = streamOf(logger)?.streams?.map(({ stream }) => stream) ?? [];
  for (const stream of [...siblings, ...(writing ? [writing] : [])]) {
    const mute = waiting.get(stream);
    if (mute === undefined) continue;
    if (siblings.includes(stream as PinoStream)) mute(siblings);
    waiting.delete(stream);
    // pino is slower while anyone listens.
    if (--waitingCount === 0) unsubscribe(PINO_CHANNEL, onPinoRecord);
  }
}

/** A pino child inherits from its parent, and the symbol is private to each copy of pino. */
function streamOf(logger: unknown): PinoStream | undefined {
  for (let owner = logger; owner; owner = Object.getPrototypeOf(owner)) {
    const key = Object.getOwnPropertySymbols(owner).find(({ description }) => description === 'pino.stream');
    if (key) return Reflect.get(owner, key);
  }
  return undefined;
}

/** `takes` says whether the bridge records one of winston's entries. */
export function muteWinstonCopies(
  transports: readonly object[],
  settings: Settings,
  takes: (info: object) => boolean,
): void {
  const isCopy = copyTest(settings);
  for (const transport of transports as readonly WinstonTransport[]) {
    if (transport.constructor.name !== 'OpenTelemetryTransportV3') continue;
    const log = transport.log.bind(transport);
    transport.log = (info, done) => (isCopy() && takes(info) ? done?.() : log(info, done));
  }
}

/** The app may register its provider after it has begun to log. */
function copyTest(settings: Settings): () => boolean {
  let known: unknown;
  let isCopy = false;
  return () => {
    const provider = globalProvider();
    if (provider !== known) isCopy = isSameCollector(provider, settings);
    known = provider;
    return isCopy;
  };
}
