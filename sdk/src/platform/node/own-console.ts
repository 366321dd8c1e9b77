import { ConsoleStreams } from './console-streams.ts';
import { onePerThread, realProcess } from './real-globals.ts';
import { writeNow } from './write-now.ts';

const byPatience = new Map<number, ConsoleStreams>();

/**
 * The console as the calling thread writes it. By default it waits for a slow reader however long that takes,
 * because without the worker the console may be the only place where a record shows.
 */
export function ownConsole(patienceMs = Number.POSITIVE_INFINITY): ConsoleStreams {
  const known = byPatience.get(patienceMs);
  if (known) return known;
  const streams = new ConsoleStreams((descriptor, text) => writeNow(descriptor, text, patienceMs));
  byPatience.set(patienceMs, streams);
  onePerThread('lanner.sdk.endsLine', () => realProcess.on('exit', () => streams.end()));
  return streams;
}
