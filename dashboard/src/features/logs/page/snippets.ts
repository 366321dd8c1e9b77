import type { StatusResponse } from '@lanner/protocol/api-types';

const THIS_MACHINE = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;

/** The status gives addresses as Lanner's own machine sees them. From elsewhere, the page's address takes OTLP too. */
export function otlpAddress({ otlpHttp, dashboard }: StatusResponse['endpoints'], page: URL): string {
  return THIS_MACHINE.test(page.hostname) ? (otlpHttp ?? dashboard) : new URL('.', page).href.slice(0, -1);
}

export function snippetsFor(address: string, needsToken: boolean): { title: string; code: string[] }[] {
  return [
    {
      title: 'From a terminal',
      code: [
        `curl ${address}/v1/logs ${needsToken ? "-H 'authorization: Bearer INGEST_TOKEN' " : ''}-H 'content-type: application/json' -d '`,
        '  {"resourceLogs": [{"scopeLogs": [{"logRecords": [',
        `    {"body": {"stringValue": "Hello, Lanner"}}]}]}]}'`,
      ],
    },
    {
      title: 'From Node.js',
      code: [
        "import { Logger } from 'lanner';",
        `const log = new Logger('my-app', { endpoint: '${address}'${needsToken ? ", token: 'INGEST_TOKEN'" : ''} });`,
        "log.info('Hello, Lanner', { user_id: 42 });",
      ],
    },
    {
      title: 'From any OpenTelemetry app',
      code: [
        'export OTEL_LOGS_EXPORTER=otlp',
        'export OTEL_EXPORTER_OTLP_LOGS_PROTOCOL=http/protobuf',
        `export OTEL_EXPORTER_OTLP_LOGS_ENDPOINT=${address}/v1/logs`,
        ...(needsToken ? ['export OTEL_EXPORTER_OTLP_LOGS_HEADERS=authorization=Bearer%20INGEST_TOKEN'] : []),
      ],
    },
  ];
}
