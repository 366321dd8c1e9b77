import type { Entry } from '../../checkpoints/entry.ts';
import { ConsoleExport } from '../../export/console-export.ts';
import type { RecordExport } from '../../export/record-export.ts';
import {
  ownUrl,
  readHeaders,
  readTimeoutMs,
  standardUrl,
  whyDisabled,
} from '../../settings/otel-variables.ts';
import type { Settings } from '../../settings/settings.ts';
import { FetchExport } from './fetch-export.ts';
import { environment, host } from './host.ts';
import { browserScreen } from './screen.ts';

const STANDARD_URL = 'http://localhost:4318/v1/logs';
const LOCAL_HOSTS = ['localhost', '127.0.0.1', '[::1]'];

/** Chooses where finished records go where there is no worker thread. */
export function openExport(
  settings: Settings,
  screen = browserScreen(settings),
  onStored?: (entry: Entry) => void,
): RecordExport {
  const env = environment();
  const consoleOnly = (why: string) => new ConsoleExport(screen, settings.console, why);
  const whyOff = whyDisabled(env);
  if (whyOff) return consoleOnly(whyOff);

  // On a published page, localhost is the visitor's machine, which has no business getting the site's logs.
  const isPublished = host.location !== undefined && !LOCAL_HOSTS.includes(host.location.hostname);
  const url = ownUrl(settings.endpoint, env) ?? standardUrl(env) ?? (isPublished ? undefined : STANDARD_URL);
  if (url === undefined) return consoleOnly('the option "endpoint" is not set');
  const address = { url, headers: readHeaders(settings.token, env), timeoutMs: readTimeoutMs(env) };
  return new FetchExport(settings, address, screen, onStored);
}
