// VictoriaTraces, with its default settings, behind the same few calls as Lanner.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { until } from '../../test/support/lanner.js';
import { portThatStaysFree } from '../../test/support/ports.js';
import { REST_SECONDS } from './footprint.js';

export async function startVictoriaTraces(sandbox, program) {
  const [data, port] = [sandbox.folder(), await portThatStaysFree()];
  sandbox.run(program, [`-storageDataPath=${data}`, `-httpListenAddr=127.0.0.1:${port}`]);
  const url = `http://127.0.0.1:${port}`;
  await until(() =>
    fetch(`${url}/health`).then(
      ({ ok }) => ok,
      () => false,
    ),
  );
  return {
    otlpHttp: `${url}/insert/opentelemetry`,
    stored: () => fetch(`${url}/internal/force_flush`),
    async count() {
      const query = 'span_id:* | count() spans';
      return Number(
        (await (await fetch(`${url}/select/logsql/query?${new URLSearchParams({ query })}`)).json()).spans,
      );
    },
    async spansOf(traceId) {
      return (await (await fetch(`${url}/select/jaeger/api/traces/${traceId}`)).json()).data[0].spans.length;
    },
    async settledBytes() {
      await setTimeout(REST_SECONDS * 1000);
      const entries = readdirSync(data, { recursive: true }).map((path) => statSync(join(data, path)));
      return entries.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0);
    },
  };
}
