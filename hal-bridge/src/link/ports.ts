import { readdirSync } from 'node:fs';
import { BoardError } from './errors.ts';

export interface Port {
  path: string;
  /** The maker of its USB chip, where the system knows. */
  maker: string | undefined;
  serialNumber: string | undefined;
  /** Whether it is a USB port of a kind that Arduinos and their clones have. */
  mayBeBoard: boolean;
}

/** By USB vendor id. */
const MAKERS = new Map([
  ['2341', 'Arduino'],
  ['2a03', 'Arduino'],
  ['1a86', 'WCH'],
  ['0403', 'FTDI'],
  ['10c4', 'Silicon Labs'],
  ['239a', 'Adafruit'],
  ['1b4f', 'SparkFun'],
  ['2e8a', 'Raspberry Pi'],
]);

const USB_NAME = /^(?:ttyUSB|ttyACM|cu\.(?:wch)?usb)/;

/** The serial ports of this machine, those that may be a board first. */
export async function listPorts(): Promise<Port[]> {
  const ports = await import('serialport')
    .then(({ SerialPort }) => SerialPort.list())
    .then((found) =>
      found.map(({ path, vendorId = '', manufacturer, serialNumber }): Port => {
        const known = MAKERS.get(vendorId.toLowerCase());
        return { path, maker: manufacturer ?? known, serialNumber, mayBeBoard: known !== undefined };
      }),
    )
    // On Linux the library needs udevadm, which containers lack.
    .catch(() => portsByName('/dev'));
  return ports.sort((a, b) => Number(b.mayBeBoard) - Number(a.mayBeBoard) || a.path.localeCompare(b.path));
}

export function portsByName(folder: string): Port[] {
  try {
    return readdirSync(folder)
      .filter((name) => USB_NAME.test(name))
      .map((name) => ({
        path: `${folder}/${name}`,
        maker: undefined,
        serialNumber: undefined,
        mayBeBoard: true,
      }));
  } catch {
    return [];
  }
}

/** Never one of several: opening a port resets what is on it, and that may be a 3D printer at work. */
export function onlyBoardAmong(ports: Port[], serialNumber?: string): Port {
  const candidates = ports.filter((port) =>
    serialNumber ? port.serialNumber === serialNumber : port.mayBeBoard,
  );
  if (candidates.length === 1) return candidates[0];
  if (candidates.length > 1) {
    const paths = candidates.map(({ path }) => path).join(', ');
    throw new BoardError('port_failed', `There are several boards: ${paths}. Choose with --device.`);
  }
  throw new BoardError(
    'port_missing',
    serialNumber
      ? `No board has the serial number ${serialNumber}. Plug it in; "lanner hal list" shows the ports.`
      : 'No board was found. Plug one in, name its port with --device, or try --emulate.',
  );
}
