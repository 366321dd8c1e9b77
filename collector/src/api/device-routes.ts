import type { HttpBindings } from '@hono/node-server';
import type { Device, DeviceCommand, DevicesResponse } from '@lanner/protocol/api-types';
import { Hono } from 'hono';
import * as v from 'valibot';
import type { Database } from '../database/database.ts';
import { commandsFor, passOnResults, sendCommand } from '../devices/commands.ts';
import { COMMAND, REPORT, UUID } from '../devices/messages.ts';
import { findDevices, forgetDevice, saveReport } from '../devices/table.ts';
import { MAX_DEVICE_BODY_BYTES } from '../limits.ts';
import type { OtlpStream } from '../stream/otlp-stream.ts';
import { ApiError } from './errors.ts';
import type { EventStreams, Step } from './event-streams.ts';
import { jsonBody } from './json-body.ts';
import { Parameters } from './parameters.ts';

export interface DeviceParts {
  sql: Database;
  stream: OtlpStream;
  bridges: EventStreams;
}

export function deviceRoutes(parts: DeviceParts): Hono<{ Bindings: HttpBindings }> {
  return new Hono<{ Bindings: HttpBindings }>()
    .get('/devices', async () => {
      const devices = (await findDevices(parts.sql)).map(({ device }) => device);
      return Response.json({ devices } satisfies DevicesResponse);
    })
    .delete('/devices', async ({ req }) => {
      const id = new Parameters(req.url).required('id', "a board's id", (text) => text);
      return Response.json({ deleted: await forgetDevice(parts.sql, id) });
    })
    .post('/devices/commands', async ({ env }) => {
      const command = await jsonBody(env.incoming, COMMAND, MAX_DEVICE_BODY_BYTES);
      const [known] = await findDevices(parts.sql, command.device);
      if (!known)
        throw new ApiError(
          404,
          'not_found',
          `No bridge has reported a board called ${JSON.stringify(command.device)}.`,
        );
      const { id, error } = await sendCommand(parts.stream, known, checked(command, known.device));
      if (error === null) return Response.json({ id, confirmed: true });
      if (error) throw new ApiError(409, 'command_failed', error);
      throw new ApiError(
        504,
        'command_timeout',
        'The board did not confirm it in time. It will not be carried out later.',
      );
    })
    .post('/bridge/report', async ({ env }) => {
      const report = await jsonBody(env.incoming, REPORT, MAX_DEVICE_BODY_BYTES);
      // Saved first, so that whoever hears of a result can also see it.
      await saveReport(parts.sql, report).finally(() => passOnResults(parts.stream, report.results));
      return Response.json({});
    })
    .get('/bridge/commands', ({ req, env }) => {
      const bridge = new Parameters(req.url).required('bridge', 'a UUID', (text) =>
        v.is(UUID, text) ? text : undefined,
      );
      return parts.bridges.serve(env, async function* (signal): AsyncGenerator<Step> {
        for await (const commands of commandsFor(parts.stream, bridge, signal))
          yield { events: commands.map((command) => ['command', command]), id: '' };
      });
    });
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
