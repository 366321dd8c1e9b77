// The SDK's other OTLP protocols, against the real Lanner.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { stoppedCollector } from '../../sdk/test/fixtures/collector.js';
import { startProgram } from '../../sdk/test/fixtures/program.js';
import { Sandbox } from '../support/lanner.js';

const sandbox = new Sandbox();
let lanner;
beforeAll(async () => {
  lanner = await sandbox.up();
});
afterAll(() => sandbox.close());

const checkpointsOf = async (service) => (await lanner.api('checkpoints', { service })).checkpoints;

test.each(['grpc', 'http/json'])('%s reaches the local instance with every digit', async (protocol) => {
  const service = protocol.replace('/', '-');
  const options = JSON.stringify({ checkpointPath: sandbox.folder(), console: 'never' });
  // The instance is announced with only the port under test open.
  const data = sandbox.folder();
  const announced = JSON.parse(readFileSync(join(lanner.data, 'instance.json'), 'utf8'));
  const closed = { [protocol === 'grpc' ? 'otlpHttp' : 'otlpGrpc']: (await stoppedCollector()).url };
  writeFileSync(join(data, 'instance.json'), JSON.stringify({ ...announced, ...closed }));
  const { reports, stderr } = await startProgram(
    `const log = new Logger('${service}', ${options});
    log.warn('é\\0', { big: 2n ** 62n + 1n, nan: NaN, nested: { list: [0.5, null] }, bytes: Uint8Array.of(255) });
    log.save('epoch', { loss: 1 });
    report(await log.flush(60_000));`,
    {
      LANNER_DATA: data,
      OTEL_EXPORTER_OTLP_PROTOCOL: protocol,
      OTEL_EXPORTER_OTLP_COMPRESSION: 'gzip',
    },
  ).ended;
  expect([reports, stderr]).toEqual([[true], []]);
  await lanner.stored();
  const attributes = { big: '4611686018427387905', nan: 'NaN', nested: { list: [0.5, null] }, bytes: '/w==' };
  expect(await lanner.records(`service:${service} level:warn`)).toMatchObject([{ body: 'é\0', attributes }]);
  expect(await checkpointsOf(service)).toMatchObject([{ name: 'epoch', data: { loss: 1 } }]);
});
