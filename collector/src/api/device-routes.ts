import { BRIDGE_REPORT, COMMAND, CONFIRMED, DELETED, DEVICES, UUID } from '@lanner/protocol/api-schemas';
import type { Device, DeviceCommand } from '@lanner/protocol/api-types';
import type { Database } from '../database/database.ts';
import { commandsFor, passOnResults, sendCommand } from '../devices/commands.ts';
import { findDevices, forgetDevice, saveReport } from '../devices/table.ts';
import { MAX_DEVICE_BODY_BYTES } from '../limits.ts';
import type { OtlpStream } from '../stream/otlp-stream.ts';
import { ApiError } from './errors.ts';
import type { EventStreams, Step } from './event-streams.ts';
import { text } from './parameters.ts';
import { type Route, route } from './route.ts';

export interface DeviceParts {
  sql: Database;
  stream: OtlpStream;
  bridges: EventStreams;
}

export function deviceRoutes(parts: DeviceParts): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/v1/devices',
      operationId: 'listDevices',
      summary: 'The boards that bridges have reported, with their pins',
      answer: DEVICES,
      handle: async () => ({ devices: (await findDevices(parts.sql)).map(({ device }) => device) }),
    }),
    route({
      method: 'DELETE',
      path: '/api/v1/devices',
      operationId: 'forgetDevice',
      summary: 'Takes a board off that list',
      query: { id: text('Its id', "a board's id") },
      answer: DELETED,
      handle: async ({ query }) => ({ deleted: await forgetDevice(parts.sql, query.id) }),
    }),
    route({
      method: 'POST',
      path: '/api/v1/devices/commands',
      operationId: 'commandDevice',
      summary: 'Sets an output, and answers once the board has confirmed it',
      body: { schema: COMMAND, maxBytes: MAX_DEVICE_BODY_BYTES },
      answer: CONFIRMED,
      async handle({ body: command }) {
        const [known] = await findDevices(parts.sql, command.device);
        if (!known)
          throw new ApiError(
            404,
            'not_found',
            `No bridge has reported a board called ${JSON.stringify(command.device)}.`,
          );
        const { id, error } = await sendCommand(parts.stream, known, checked(command, known.device));
        if (error === null) return { id, confirmed: true };
        if (error) throw new ApiError(409, 'command_failed', error);
        throw new ApiError(
          504,
          'command_timeout',
          'The board did not confirm it in time. It will not be carried out later.',
        );
      },
    }),
    route({
      method: 'POST',
      path: '/api/v1/bridge/report',
      operationId: 'reportDevices',
      summary: "For a bridge: its boards, and its commands' results",
      body: { schema: BRIDGE_REPORT, maxBytes: MAX_DEVICE_BODY_BYTES },
      answer: ['application/json'],
      async handle({ body: report }) {
        // Saved first, so that whoever hears of a result can also see it.
        await saveReport(parts.sql, report).finally(() => passOnResults(parts.stream, report.results));
        return Response.json({});
      },
    }),
    route({
      method: 'GET',
      path: '/api/v1/bridge/commands',
      operationId: 'followCommands',
      summary: 'For a bridge: events named "command"',
      query: { bridge: { description: 'The UUID in its reports', expected: 'a UUID', schema: UUID } },
      answer: ['text/event-stream'],
      handle: ({ query, env }) =>
        parts.bridges.serve(env, async function* (signal): AsyncGenerator<Step> {
          for await (const commands of commandsFor(parts.stream, query.bridge, signal))
            yield { events: commands.map((command) => ['command', command]), id: '' };
        }),
    }),
  ];
}

/** The bridge checks all this again. Here it gives a quicker and clearer answer. */
function checked({ device, pin, value }: DeviceCommand, { pins, problem }: Device): DeviceCommand {
  if (problem) throw new ApiError(409, 'device_offline', `The board is offline. ${problem}`);
  const outputs = pins.filter(({ max }) => max !== null);
  const own = pin.toUpperCase().replace(/^LED$/, 'D13');
  const output = outputs.find((each) => each.pin === own) ?? outputs.find(({ name }) => name === pin);
  if (!output) {
    const declared = outputs.map((each) => each.pin).join(', ') || 'none';
    throw new ApiError(
      400,
      'invalid_command',
      `${JSON.stringify(pin)} is not declared as an output. These are: ${declared}.`,
    );
  }
  const isWhole = output.mode !== 'servo';
  if (value >= 0 && value <= (output.max ?? 0) && (!isWhole || Number.isInteger(value)))
    return { device, pin: output.pin, value };
  throw new ApiError(
    400,
    'invalid_command',
    `${output.pin} takes a ${isWhole ? 'whole ' : ''}number from 0 to ${output.max}.`,
  );
}
