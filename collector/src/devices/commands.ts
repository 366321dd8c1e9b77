/**
 * A command's way to a bridge and back. The page and the bridge may be connected to different processes, so it
 * goes through NATS; but through no stream, because a command that cannot be delivered now must never be.
 */

import { randomUUID } from 'node:crypto';
import type { BridgeCommand, BridgeReport, DeviceCommand } from '@lanner/protocol/api-types';
import { COMMAND_START_MS, COMMAND_TIMEOUT_MS, MAX_MESSAGE_BYTES } from '../limits.ts';
import { prepareRequest } from '../receive/prepare.ts';
import type { OtlpStream } from '../stream/otlp-stream.ts';
import type { KnownDevice } from './table.ts';

export interface CommandResult {
  id: string;
  /** Undefined when nothing was heard in time. */
  error: string | null | undefined;
}

/** Longer than any reason that a bridge gives. */
const MAX_ERROR_LENGTH = 1000;

const commandsOf = (bridge: string): string => `lanner+bridge.${bridge}`;
const resultOf = (command: string): string => `lanner+result.${command}`;

export async function sendCommand(
  stream: OtlpStream,
  known: KnownDevice,
  wanted: DeviceCommand,
): Promise<CommandResult> {
  const id = randomUUID();
  const command: BridgeCommand = { ...wanted, id, notAfterMs: known.bridgeClockMs + COMMAND_START_MS };
  const error = await stream.connection.use(async (nats) => {
    const results = nats.subscribe(resultOf(id), { max: 1, timeout: COMMAND_TIMEOUT_MS });
    nats.publish(commandsOf(known.bridge), JSON.stringify(command));
    try {
      for await (const result of results) return result.json<string | null>();
    } catch {
      results.unsubscribe();
    }
    return undefined;
  });
  if (error === undefined) await recordTimeout(stream, command).catch(() => {});
  return { id, error };
}

/** The commands for one bridge as JSON, until `signal` aborts. The first step is empty, and says that it listens. */
export async function* commandsFor(
  stream: OtlpStream,
  bridge: string,
  signal: AbortSignal,
): AsyncGenerator<string[]> {
  const { nats } = stream.connection;
  const commands = nats.subscribe(commandsOf(bridge));
  signal.addEventListener('abort', () => commands.unsubscribe());
  try {
    await stream.connection.use(() => nats.flush());
    yield [];
    for await (const command of commands) yield [command.string()];
  } finally {
    commands.unsubscribe();
  }
}

export function passOnResults({ connection }: OtlpStream, results: BridgeReport['results']): void {
  for (const { id, error } of results)
    connection.nats.publish(resultOf(id), JSON.stringify(error?.slice(0, MAX_ERROR_LENGTH) ?? null));
}

/** A bridge logs each command that reaches it. This one may not have. */
async function recordTimeout(stream: OtlpStream, { id, device, pin, value }: BridgeCommand): Promise<void> {
  const pairs = (values: Record<string, string | number>) =>
    Object.entries(values).map(([key, each]) => ({
      key,
      value: typeof each === 'string' ? { stringValue: each } : { doubleValue: each },
    }));
  const record = {
    severityNumber: 13,
    severityText: 'WARN',
    body: { stringValue: `${device}: setting ${pin} to ${value} was not confirmed in time` },
    attributes: pairs({
      pin,
      value,
      'command.id': id,
      'command.outcome': 'timeout',
      'device.event': 'command',
    }),
  };
  const resource = { attributes: pairs({ 'service.name': 'hal-bridge', 'device.id': device }) };
  const body = Buffer.from(
    JSON.stringify({ resourceLogs: [{ resource, scopeLogs: [{ logRecords: [record] }] }] }),
  );
  const prepared = prepareRequest({
    signal: 'logs',
    body,
    encoding: 'json',
    zstd: false,
    maxMessageBytes: MAX_MESSAGE_BYTES,
  });
  if ('messages' in prepared)
    await stream.publish(prepared.messages.map((message) => ({ ...message, key: undefined, via: '' })));
}
