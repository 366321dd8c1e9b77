import { ConsoleExport } from '../../export/console-export.ts';
import { encodeReadableOrigin } from '../../export/encode-readable.ts';
import type { Resource, Scope } from '../../export/readable-record.ts';
import { type RecordExport, serviceOf } from '../../export/record-export.ts';
import { lookOf } from '../../settings/look.ts';
import { whyDisabled } from '../../settings/otel-variables.ts';
import type { Settings } from '../../settings/settings.ts';
import { autoStartFor } from './auto-start.ts';
import { checkpointFolder } from './checkpoint-places.ts';
import { readTarget } from './environment.ts';
import { type Link, threadLink } from './link.ts';
import type { QueueSettings } from './protocol.ts';
import { RingExport } from './ring-export.ts';
import { nodeScreen } from './screen.ts';

/** Chooses where a new processor's records go on Node. */
export function openExport(settings: Settings): RecordExport {
  const { console, queueSize } = settings;
  const consoleOnly = (why: string) => new ConsoleExport(nodeScreen(settings), console, why);
  const whyOff = whyDisabled(process.env);
  if (whyOff) return consoleOnly(whyOff);

  const target = readTarget(settings, process.env);
  let link: Link;
  try {
    link = threadLink();
  } catch (error) {
    return consoleOnly(`cannot start the export thread (${error})`);
  }
  const queueOf = (resource: Resource, scope: Scope): QueueSettings => ({
    service: serviceOf(resource),
    origin: encodeReadableOrigin(resource, scope),
    target,
    console,
    look: lookOf(settings),
    capacity: queueSize,
    // OpenTelemetry forbids a processor to block or to throw.
    overflow: 'drop',
    workerIntervalMs: settings.workerIntervalMs,
    checkpointFolder: checkpointFolder(settings, serviceOf(resource)),
    autoStart: autoStartFor(settings, target),
  });
  const echoLook = console === 'always' ? lookOf(settings) : undefined;
  return new RingExport(link, queueOf, consoleOnly('the export thread has ended'), echoLook);
}
