import { ConsoleStreams } from './console-streams.ts';
import { writeNow } from './write-now.ts';

let streams: ConsoleStreams | undefined;

/** The console as the calling thread writes it, for when there is no worker. */
export function ownConsole(): ConsoleStreams {
  if (streams === undefined) {
    streams = new ConsoleStreams(writeNow);
    process.on('exit', () => streams?.end());
  }
  return streams;
}
