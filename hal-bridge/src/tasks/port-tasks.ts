// The tasks that work on a port, with no connection to the board's firmware.
import type { Logger } from '@lanner/sdk';
import type { Whereabouts } from '../board/connect.ts';
import { BoardError } from '../link/errors.ts';
import { flash } from '../link/flash.ts';
import { listPorts, onlyBoardAmong } from '../link/ports.ts';

export async function showPorts(log: Logger): Promise<void> {
  const ports = await listPorts();
  for (const { path, maker, serialNumber, mayBeBoard } of ports) {
    const facts = [maker, serialNumber && `serial number ${serialNumber}`, mayBeBoard && 'may be a board'];
    log.raw(`${path.padEnd(16)} ${facts.filter(Boolean).join(', ')}`.trimEnd());
  }
  if (!ports.some(({ mayBeBoard }) => mayBeBoard))
    log.raw('No board is plugged in. --emulate works without one.');
}

export async function flashBoard(
  { path, serialNumber, emulate, baudRate }: Whereabouts,
  log: Logger,
): Promise<void> {
  if (emulate)
    throw new BoardError('unsupported', "The emulated board always has Lanner's firmware. Leave out flash.");
  const port = path ?? onlyBoardAmong(await listPorts(), serialNumber).path;
  await flash(port, {
    baudRate,
    onAttempt: (speed) => log.info(`flash: writing to ${port} at ${speed} baud`),
  });
  log.ok('flash: written and verified');
}
