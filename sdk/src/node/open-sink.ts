import { Formatter } from '../console/format.ts';
import { visible } from '../console/visible.ts';
import type { Settings } from '../options.ts';
import { openProviderSink } from '../otel/open-provider-sink.ts';
import { encodeOrigin } from '../otlp/encode-request.ts';
import type { Sink } from '../sink.ts';
import { autoStartFor } from './auto-start.ts';
import { checkpointFolder } from './checkpoint-places.ts';
import { isDisabled, readResource, readTarget } from './environment.ts';
import { LineSink } from './line-sink.ts';
import { type Link, threadLink } from './link.ts';
import { RingSink } from './ring-sink.ts';
import { writeNow } from './write-now.ts';

const consoleFormatter = new Formatter();
let hasSaidWhy = false;

/** Chooses where a new logger's records go on Node. The test modes append to `lines`. */
export function openSink(settings: Settings, lines: string[]): Sink {
  const { name, format, console, queueSize, overflow } = settings;
  const resource = readResource(name, process.env);
  const service = String(resource['service.name']);

  if (settings.mode !== 'normal') {
    const write = (added: string[]) => {
      for (const line of added) lines.push(line);
      return true;
    };
    return new LineSink({ formatter: new Formatter(), format, service, write });
  }

  if (settings.provider) return openProviderSink(settings.provider, settings, service);

  const consoleOnly = (why: string) => {
    const write = (added: string[]) => {
      if (console === 'never') return false;
      if (!hasSaidWhy) writeNow(2, `lanner: ${visible(why)}; printing records here instead\n`);
      hasSaidWhy = true;
      return writeNow(1, `${added.join('\n')}\n`);
    };
    return new LineSink({ formatter: consoleFormatter, format, service, write });
  };
  if (isDisabled(process.env)) return consoleOnly('OTEL_SDK_DISABLED turns export off');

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
    format,
    capacity: queueSize,
    overflow,
    checkpointFolder: checkpointFolder(settings, service),
    autoStart: autoStartFor(settings, target),
  };
  return new RingSink(link, queue, consoleOnly('the export thread has ended'));
}
