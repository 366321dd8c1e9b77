import { createServer } from 'node:net';
import { afterEach, expect, test } from 'vitest';
import { Listener } from '../src/server/listener.ts';
import { openMainPort, openOtlpPort } from '../src/server/ports.ts';

const open = [];
const keep = (listener) => open[open.push(listener) - 1];
afterEach(() => {
  for (const listener of open.splice(0)) listener?.close();
});

test('the default main port gives way to the next free one', async () => {
  const { port: usual } = keep(await Listener.open('127.0.0.1', 0, createServer));
  const { port } = keep(await openMainPort('localhost', undefined, createServer, usual));
  expect(port).toBeGreaterThan(usual);
});

test('a standard OTLP port that is taken is a warning that says what is lost and what to do', async () => {
  const { port: standard } = keep(await Listener.open('127.0.0.1', 0, createServer));
  const warnings = [];
  const setting = { host: 'localhost', port: undefined, log: { warn: (message) => warnings.push(message) } };
  expect(
    await openOtlpPort({ name: 'OTLP/HTTP', flag: '--otlp-http-port', standard }, setting, createServer),
  ).toBeUndefined();
  expect(warnings).toEqual([
    `Port ${standard} is in use by another program. OTLP/HTTP sent there will not reach Lanner. Stop that program, or choose another port with --otlp-http-port.`,
  ]);
});

test.each(['localhost', '0.0.0.0'])(
  'a port on which somebody answers is taken for %s, even if binding it would work',
  async (host) => {
    const { port } = keep(await Listener.open('127.0.0.1', 0, createServer));
    // As on macOS, where the bind succeeds beside another program's on a wider or narrower address.
    const binding = () => {
      const server = createServer();
      return Object.assign(server, { listen: server.listen.bind(server, { host: '127.0.0.1', port: 0 }) });
    };
    await expect(Listener.open(host, port, binding)).rejects.toThrow(`Port ${port} is in use`);
  },
);

test('an address that this machine lacks is named', async () => {
  await expect(Listener.open('198.51.100.1', 0, createServer)).rejects.toThrow(
    '"198.51.100.1" is not an address of this machine',
  );
});
