// The library through serialport and a real pseudo-terminal.
import { once } from 'node:events';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, onTestFinished, test } from 'vitest';
import { COMMAND, Sandbox, until } from '../../test/support/lanner.js';
import { SLOW } from '../../test/support/slow.js';
import { flashFrom } from '../src/emulator/intel-hex.ts';
import { Board, Emulator, FIRMWARE_FILE, flash } from '../src/index.ts';
import { onlyBoardAmong, portsByName } from '../src/link/ports.ts';
import { PING } from '../src/protocols/pycro.ts';
import { Cable } from './pty.js';
import { hasTools, standardFirmata } from './scope.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

const newPath = () => join(sandbox.folder(), 'ttyUSB0');

async function open(options) {
  const board = await Board.open(options);
  onTestFinished(() => board.close());
  return board;
}

describe.skipIf(!hasTools('socat'))('on a serial port', () => {
  test('a board that the opening resets is waited for, through its silence and its stale bytes', async () => {
    const cable = await Cable.plug(newPath());
    const opening = open({ path: cable.path });
    // Eight pings go unanswered, which is as long as a bootloader takes.
    await until(() => cable.received.length >= 8 * PING.length);
    cable.write(Buffer.concat([Buffer.from('old=1\r\nold=2\r\n'), Buffer.of(0xff, 0x05, 0x01)]));
    cable.attach(new Emulator());
    const board = await opening;
    expect(board.info).toMatchObject({ protocol: 'pycro', port: cable.path, firmware: 'lanner01' });
    expect(await board.digitalRead('D2')).toBe(1);
  });

  test('a board that sends no greeting is found by ping, is not shared, and is missed when it is unplugged', async () => {
    const cable = await Cable.withBoard(newPath());
    const board = await open({ path: cable.path });
    await expect(Board.open({ path: cable.path })).rejects.toMatchObject({
      code: 'port_busy',
      message: expect.stringMatching(/^\S+ is in use by another program\. Close .*\.$/),
    });
    const lost = once(board, 'lost');
    await cable.unplug();
    expect((await lost)[0].code).toBe('lost');
    await expect(board.ping()).rejects.toMatchObject({ code: 'lost' });
  });

  test('half a frame in either direction, or a late answer, costs one call and never gives a wrong value', async () => {
    const cable = await Cable.withBoard(newPath());
    const board = await open({ path: cable.path });
    const { emulator } = cable;
    emulator.setVolts('A0', 1.25);
    emulator.setVolts('A1', 2.5);
    const faults = [
      () => emulator.write(Buffer.of(0x20, 0x00, 0xff)),
      () => {
        const held = [];
        const { onData } = cable;
        emulator.onData = (bytes) => held.push(bytes);
        cable.onData = (bytes) => emulator.write(bytes);
        return () => {
          cable.onData = onData;
          cable.write(Buffer.concat(held));
        };
      },
      () => cable.write(Buffer.of(0x05, 0x01, 0x04, 0xff, 0xff)),
    ];
    for (const fault of faults) {
      const mend = fault();
      const spoilt = await board.analogRead('A0').then(
        ({ raw }) => raw,
        ({ code }) => code,
      );
      expect([256, 'timeout']).toContain(spoilt);
      mend?.();
      expect((await board.analogRead('A1')).raw).toBe(512);
    }
  });

  test('StandardFirmata is detected and driven', SLOW, async () => {
    const cable = await Cable.withBoard(newPath(), standardFirmata('nano'));
    // It blinks for seconds before it listens, which on a busy machine take the emulator longer than detection waits.
    await new Promise((greeted) => {
      cable.emulator.onData = greeted;
    });
    const board = await open({ path: cable.path });
    await board.digitalWrite('LED', 1);
    cable.emulator.setVolts('A0', 2.5);
    expect([board.info.protocol, (await board.analogRead('A0')).raw]).toEqual(['firmata', 512]);
    expect(cable.emulator.stateOf('LED')).toBe('high');
  });

  test('a sketch that prints is detected, and what it printed meanwhile is not lost', async () => {
    const cable = await Cable.plug(newPath());
    const opening = open({ path: cable.path });
    await until(() => cable.received.length > 0);
    cable.write('n=1\r\nn=');
    const board = await opening;
    const lines = [];
    board.on('line', ({ values }) => lines.push(values));
    cable.write('2\r\n');
    await expect.poll(() => lines).toEqual([{ n: 1 }, { n: 2 }]);
    await expect(board.ping()).rejects.toMatchObject({ code: 'unsupported' });
  });

  test('a port with nothing on it is given up, with what to try', SLOW, async () => {
    const cable = await Cable.plug(newPath());
    await expect(Board.open({ path: cable.path, protocol: 'pycro' })).rejects.toThrow(
      /^Nothing on \S+ speaks pycro at 115200 baud\. Run "lanner hal flash"/,
    );
  });

  test('a port that this user may not open is named with the remedy', async () => {
    const cable = await Cable.plug(newPath());
    chmodSync(cable.path, 0);
    // Root may open anything, unless it gives up that right.
    const limited =
      process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : [];
    const [command, ...args] = [...limited, process.execPath, COMMAND];
    const program = sandbox.run(command, [
      ...args,
      'hal',
      'ping',
      'adc',
      '--device',
      cable.path,
      '--data',
      'none',
    ]);
    expect(await program.exited).toBe(1);
    expect(program.output.match(/ERR .*/g)).toEqual([
      expect.stringMatching(/may not open .*usermod -aG dialout/),
    ]);
  });

  test.skipIf(!hasTools('avrdude'))('flash writes the firmware through a bootloader', async () => {
    const cable = await Cable.plug(newPath());
    const memory = bootloaderOn(cable);
    expect(await flash(cable.path)).toBe(115_200);
    expect(Buffer.from(memory).equals(flashFrom(readFileSync(FIRMWARE_FILE, 'ascii')))).toBe(true);

    bootloaderOn(cable, [0x1e, 0x98, 0x01]);
    await expect(flash(cable.path)).rejects.toThrow(/at 115200 or 57600 baud \(.*signature.*ATmega328P/);
  });
});

/** The commands of STK500 version 1 that avrdude sends to an Arduino's bootloader. Gives the flash. */
function bootloaderOn(cable, signature = [0x1e, 0x95, 0x0f]) {
  const memory = new Uint8Array(32 * 1024).fill(0xff);
  let pending = Buffer.alloc(0);
  let address = 0;
  cable.onData = (bytes) => {
    for (pending = Buffer.concat([pending, bytes]); pending.length > 1; ) {
      const [command] = pending;
      const size = pending.length > 2 ? pending.readUInt16BE(1) : Infinity;
      const length =
        2 + ({ 65: 1, 66: 20, 69: pending[1], 85: 2, 86: 4, 100: 3 + size, 116: 3 }[command] ?? 0);
      if (pending.length < length) return;
      if (command === 85) address = 2 * pending.readUInt16LE(1);
      if (command === 100) memory.set(pending.subarray(4, 4 + size), address);
      const answer =
        { 65: [4], 86: [0], 116: memory.subarray(address, address + size), 117: signature }[command] ?? [];
      cable.write(Buffer.of(0x14, ...answer, 0x10));
      pending = pending.subarray(length);
    }
  };
  return memory;
}

test('a path that is missing, or no port, is named with the remedy', async () => {
  const path = newPath();
  await expect(Board.open({ path })).rejects.toThrow(`${path} does not exist. Plug the board in;`);
  writeFileSync(path, '');
  await expect(Board.open({ path })).rejects.toThrow(`${path} is not a serial port.`);
});

test('without udev, boards are told by their names, and one of several is never picked', () => {
  const folder = sandbox.folder();
  const found = (...names) => {
    for (const name of names) writeFileSync(join(folder, name), '');
    return () => onlyBoardAmong(portsByName(folder)).path;
  };
  expect(found('ttyS0', 'null')).toThrow('No board was found.');
  expect(found('ttyACM0')()).toBe(join(folder, 'ttyACM0'));
  expect(found('ttyUSB1')).toThrow(/several boards: .*ttyACM0, .*ttyUSB1\. Choose with --device/);
  expect(
    onlyBoardAmong(
      [
        { path: 'a', serialNumber: '1' },
        { path: 'b', serialNumber: '2' },
      ],
      '2',
    ).path,
  ).toBe('b');
});
