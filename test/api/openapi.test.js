import { Validator } from '@seriousme/openapi-schema-validator';
import Ajv from 'ajv/dist/2020.js';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createApp } from '../../collector/src/api/app.ts';
import { Sandbox, until } from '../support/lanner.js';
import { logRecord, logsRequest } from '../support/otlp.js';
import { portThatStaysFree } from '../support/ports.js';
import { event, link, span, traceIdOf } from '../support/spans.js';
import { IDLE_PIPELINES } from '../support/store.js';

const sandbox = new Sandbox();
let lanner;
let description;
let operations;
beforeAll(async () => {
  lanner = await sandbox.up({ args: ['--forward', `http://127.0.0.1:${await portThatStaysFree()}`] });
  description = await lanner.api('openapi.json');
  operations = Object.entries(description.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      path,
      method: method.toUpperCase(),
      ...operation,
    })),
  );
});
afterAll(() => sandbox.close());

test('the description is valid OpenAPI, and has exactly the routes that are served', async () => {
  expect(await new Validator().validate(description)).toEqual({ valid: true });
  const { routes } = createApp({
    status() {},
    access: { gate: {} },
    reading: { pipelines: IDLE_PIPELINES, dashboardFolder: '.' },
  });
  const served = routes
    .filter(({ path }) => !path.includes('*'))
    .map(({ method, path }) => `${method} ${path.replace(':id', '{id}')}`);
  expect(operations.map(({ method, path }) => `${method} ${path}`).sort()).toEqual(
    [...served, 'POST /v1/logs', 'POST /v1/traces', 'POST /v1/metrics'].sort(),
  );
});

test('real answers and errors fit their schemas, with no member left undescribed', async () => {
  const everything = {
    traceId: 'ab'.repeat(16),
    spanId: 'cd'.repeat(8),
    eventName: 'e',
    flags: 1,
    droppedAttributesCount: 1,
  };
  const checkpoint = logRecord(
    '',
    { 'checkpoint.name': 'c', 'checkpoint.types': '[]' },
    { eventName: 'lanner.checkpoint' },
  );
  await lanner.send(
    logsRequest('shop', [
      logRecord('took 5 ms', { n: 5 }, everything),
      logRecord(null, { n: 6 }),
      checkpoint,
    ]),
  );
  const counts = { flags: 1, droppedAttributesCount: 1 };
  const details = { traceState: 'a=b', ...counts };
  const inside = {
    events: [{ ...event('e', 0), droppedAttributesCount: 1 }],
    links: [{ ...link(1, 1), ...details }],
  };
  const queue = { 'messaging.system': 'kafka' };
  await lanner.sendSpans({
    shop: [span(1, 1)],
    mail: [
      span(1, 2, {
        parent: 1,
        at: 1,
        kind: 'consumer',
        error: 'no',
        attributes: queue,
        ...details,
        ...inside,
        droppedEventsCount: 1,
        droppedLinksCount: 1,
      }),
    ],
  });
  const [{ id }] = await lanner.records();
  const bridge = sandbox.lanner(['hal', 'watch', '--emulate', '--url', lanner.url]);
  await until(async () => (await lanner.api('devices')).devices[0]?.pins.some(({ time }) => time));
  await bridge.stop();
  const given = new URLSearchParams({
    id,
    q: '*',
    field: 'n',
    by: 'n',
    service: 'shop',
    name: 'c',
    limit: 1,
  });
  const closed = JSON.parse(JSON.stringify(description.components), (_, value) =>
    value?.properties ? { ...value, additionalProperties: false } : value,
  );
  const faultsIn = (answer, { content }) => {
    const validate = new Ajv({
      strict: false,
      formats: { 'date-time': (text) => !Number.isNaN(Date.parse(text)) },
    }).compile({
      ...content['application/json'].schema,
      components: closed,
    });
    return validate(answer) ? [] : validate.errors;
  };
  const described = operations.filter(
    ({ method, responses }) => method !== 'POST' && responses[200].content['application/json']?.schema,
  );
  for (const { path, method, responses, parameters } of described) {
    const answer = await (
      await fetch(`${lanner.url}${path.replace('{id}', traceIdOf(1))}?${given}`, { method })
    ).json();
    expect([path, faultsIn(answer, responses[200])]).toEqual([path, []]);
    for (const { name, schema } of parameters.filter(({ schema }) => schema.maximum)) {
      const refused = await fetch(`${lanner.url}${path}?${name}=${schema.maximum + 1}&${given}`, { method });
      expect([path, name, refused.status, faultsIn(await refused.json(), responses.default)]).toEqual([
        path,
        name,
        400,
        [],
      ]);
    }
  }
  expect(described.length).toBeGreaterThan(10);
});
