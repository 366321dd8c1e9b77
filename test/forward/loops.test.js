import { afterEach, expect, test } from 'vitest';
import { Backend } from '../support/backend.js';
import { Sandbox, until } from '../support/lanner.js';
import { numbered, sequence, storedNumbers } from '../support/numbered.js';
import { spansRequest } from '../support/otlp.js';
import { portThatStaysFree } from '../support/ports.js';
import { SLOW } from '../support/slow.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

const SPAN = spansRequest([{ name: 'one span' }]);

test('a Lanner that forwards to itself stores each record once, and says what is wrong', async () => {
  const port = await portThatStaysFree();
  const lanner = await sandbox.up({
    args: ['--otlp-http-port', port],
    targets: { self: { url: `http://localhost:${port}` } },
  });
  await lanner.send(numbered('a', [0, 1]));
  await lanner.send(SPAN, {}, 'traces');
  await expect.poll(() => lanner.target('self')).toMatchObject({ sent: 0, dropped: { refused: 2 } });
  await expect
    .poll(() => lanner.target('self', 'traces'))
    .toMatchObject({ sent: 0, dropped: { refused: 1 } });
  expect(await storedNumbers(lanner, 'a')).toEqual([0, 1]);
  expect(lanner.program.output).toMatch(/Dropping logs for self: .*its targets form a loop/);
});

test('in a ring of Lanners, each record goes round once, wherever it enters', SLOW, async () => {
  const ports = [await portThatStaysFree(), await portThatStaysFree(), await portThatStaysFree()];
  const ring = await Promise.all(
    ['grpc', 'http/json', 'http/protobuf'].map((protocol, number) =>
      sandbox.up({
        args: [number === 1 ? '--otlp-grpc-port' : '--otlp-http-port', ports[number]],
        targets: { next: { url: `http://localhost:${ports[(number + 1) % 3]}`, protocol } },
      }),
    ),
  );
  await Promise.all(ring.map((lanner, number) => lanner.send(numbered('a', [number]))));
  for (const lanner of ring)
    await expect.poll(() => lanner.target('next')).toMatchObject({ sent: 2, dropped: { refused: 1 } });
  for (const lanner of ring) expect(await storedNumbers(lanner, 'a')).toEqual([0, 1, 2]);
});

test('a ring through other software, which passes no header on, is found and stopped', SLOW, async () => {
  let lanner;
  const relay = await Backend.start(({ bytes, signal }) => lanner.send(bytes, {}, signal));
  const bystander = await Backend.start();
  lanner = await sandbox.up({ targets: { relay: relay.settings(), bystander: bystander.settings() } });
  await lanner.send(numbered('a', [0]));
  await lanner.send(SPAN, {}, 'traces');
  for (const signal of ['logs', 'traces']) {
    await expect
      .poll(() => lanner.target('relay', signal))
      .toMatchObject({
        state: 'held',
        sent: 16,
        lastError: { message: expect.stringContaining('back to this Lanner') },
      });
  }
  await lanner.send(numbered('a', [1]));
  await until(() => bystander.numbers.includes(1));
  expect(relay.numbers).toEqual(Array(16).fill(0));
  expect(await lanner.target('bystander')).toMatchObject({ state: 'ok' });
});

test('a record that really comes again and again is no loop', SLOW, async () => {
  const backend = await Backend.start();
  const lanner = await sandbox.up({ targets: { a: backend.settings() } });
  for (const count of sequence(24, 1)) {
    await lanner.send(numbered('a', [7]));
    await backend.gets(count);
  }
  expect(backend.numbers).toEqual(Array(24).fill(7));
  const keysOf = ({ resource }) => resource.resource.attributes.map(({ key }) => key).join();
  expect(backend.got.logs.map(keysOf).filter((keys) => keys !== 'service.name')).toEqual([
    'service.name,lanner.loop_check',
  ]);
});
