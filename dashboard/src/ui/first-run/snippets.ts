import type { StatusResponse } from '@lanner/protocol/api-types';
import type { PageSignal } from '../query/search.ts';

const THIS_MACHINE = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;

/** The status gives addresses as Lanner's own machine sees them. From elsewhere, the page's address takes OTLP too. */
export function otlpAddress({ otlpHttp, dashboard }: StatusResponse['endpoints'], page: URL): string {
  return THIS_MACHINE.test(page.hostname) ? (otlpHttp ?? dashboard) : new URL('.', page).href.slice(0, -1);
}

export function snippetsFor(
  signal: PageSignal,
  address: string,
  needsToken: boolean,
): { title: string; code: string[] }[] {
  const ofLogs = [
    {
      title: 'From a terminal',
      code: [
        `curl ${address}/v1/logs ${needsToken ? "-H 'authorization: Bearer INGEST_TOKEN' " : ''}-H 'content-type: application/json' -d '`,
        '  {"resourceLogs": [{"scopeLogs": [{"logRecords": [',
        `    {"body": {"stringValue": "Hello, Lanner"}}]}]}]}'`,
      ],
    },
    {
      title: "With Lanner's logger for Node.js",
      code: [
        "import { Logger } from 'lanner';",
        `const log = new Logger('my-app', { endpoint: '${address}'${needsToken ? ", token: 'INGEST_TOKEN'" : ''} });`,
        "log.info('Hello, Lanner', { user_id: 42 });",
      ],
    },
  ];
  const run = `lanner run --otel --url ${address}${needsToken ? ' --token INGEST_TOKEN' : ''} --`;
  return [
    ...(signal === 'logs' ? ofLogs : []),
    {
      title: 'Instrument a Node.js app, with no change to its code',
      code: [
        'npm install @opentelemetry/api @opentelemetry/auto-instrumentations-node',
        `${run} node --require @opentelemetry/auto-instrumentations-node/register app.js`,
      ],
    },
    {
      title: 'Instrument a Python app, with no change to its code',
      code: [
        'pip install opentelemetry-distro opentelemetry-exporter-otlp-proto-http',
        'opentelemetry-bootstrap -a install',
        `${run} opentelemetry-instrument python app.py`,
      ],
    },
    {
      title: 'From any OpenTelemetry app',
      code: [
        'export OTEL_LOGS_EXPORTER=otlp OTEL_TRACES_EXPORTER=otlp OTEL_METRICS_EXPORTER=none',
        'export OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf',
        `export OTEL_EXPORTER_OTLP_ENDPOINT=${address}`,
        ...(needsToken ? ['export OTEL_EXPORTER_OTLP_HEADERS=authorization=Bearer%20INGEST_TOKEN'] : []),
      ],
    },
  ];
}
