// Where the built `lanner` command is, and how tests call it.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const COMMAND = join(ROOT, 'dist', 'lanner.js');
export const FREE_PORTS = ['--port', '0', '--otlp-http-port', '0', '--otlp-grpc-port', '0'];

/** The developer's own settings must not reach a test. */
export const CLEAN_ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(?:LANNER_|OTEL_|npm_|NODE_ENV$|INIT_CWD$|(?:https?|no)_proxy$)/i.test(name),
  ),
);
