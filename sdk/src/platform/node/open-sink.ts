import { KeptLines } from '../../console/kept-lines.ts';
import type { Output } from '../../console/output.ts';
import { isDisplayed } from '../../console/page.ts';
import { encodeOrigin } from '../../export/encode-request.ts';
import type { Sink } from '../../export/sink.ts';
import { lookOf } from '../../settings/look.ts';
import { whyDisabled } from '../../settings/otel-variables.ts';
import type { Settings } from '../../settings/settings.ts';
import { autoStartFor } from './auto-start.ts';
import { checkpointFolder } from './checkpoint-places.ts';
import { readResource, readTarget } from './environment.ts';
import { openFileOutput } from './file-output.ts';
import { LineSink, type LineTarget } from './line-sink.ts';
import { type Link, threadLink } from './link.ts';
import { openProviderSink } from './open-provider-sink.ts';
import { ownConsole } from './own-console.ts';
import { say } from './platform.ts';
import { RingSink } from './ring-sink.ts';

let hasSaidWhy = false;

/** Chooses where a new logger's records go on Node. The test modes append to `lines`. */
export function openSink(settings: Settings, lines: string[]): Sink {
  const { name, console, queueSize, overflow, path, append, flushEvery, flushDelayMs } = settings;
  const look = lookOf(settings);
  const resource = { ...readResource(name, process.env), ...settings.resource };
  const service = String(resource['service.name']);

  if (settings.mode !== 'normal') return new LineSink(new KeptLines(lines, service), look);

  if (settings.provider) return openProviderSink(settings.provider, settings, service);

  const consoleOnly = (why: string) => new LineSink(consoleTarget(settings, service, why), look);
  const whyOff = whyDisabled(process.env);
  if (whyOff) return consoleOnly(whyOff);

  const target = readTarget(settings, process.env);
  const origin = encodeOrigin(name, resource);
  let link: Link;
  try {
    link = threadLink();
  } catch (error) {
    return consoleOnly(`cannot start the export thread (${error})`);
  }
  const queue = {
    service,
    origin,
    target,
    console,
    look,
    file: path === undefined ? undefined : { path, append, flushEvery, flushDelayMs },
    capacity: queueSize,
    overflow,
    workerIntervalMs: settings.workerIntervalMs,
    checkpointFolder: checkpointFolder(settings, service),
    autoStart: autoStartFor(settings, target),
  };
  return new RingSink(link, queue, new LineSink(standbyTarget(settings, service), look));
}

/** Takes over the console and the logger's file from a worker that has died. */
function standbyTarget(settings: Settings, service: string): LineTarget {
  const screen = consoleTarget(settings, service, 'the export thread has ended');
  const { path, console } = settings;
  if (path === undefined) return screen;
  let file: Output | undefined;
  return {
    ...screen,
    print(record, look) {
      file ??= openFileOutput(path, { ...settings, append: true, flushEvery: 1 }, console !== 'never');
      file.write(record, look, service);
      return screen.print(record, look);
    },
  };
}

function consoleTarget({ console, path }: Settings, service: string, why: string): LineTarget {
  return {
    print(record, look) {
      if (console === 'never') return path === undefined ? 'lost' : 'hidden';
      if (!isDisplayed(record, look)) return 'hidden';
      if (!hasSaidWhy) say(`${why}; printing records here instead`);
      hasSaidWhy = true;
      ownConsole().add(record, look, service);
      return ownConsole().send() ? 'printed' : 'lost';
    },
    showStatus(text, look) {
      if (console !== 'never') ownConsole().status(text, look);
    },
  };
}
