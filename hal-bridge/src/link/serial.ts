import { fstatSync, statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { SerialPort } from 'serialport';
import { BoardError, messageOf } from './errors.ts';
import type { Link } from './link.ts';

const PRESENCE_CHECK_MS = 500;

/** A port whose device is gone may never finish draining. */
const DRAIN_MS = 500;

/** A serial port. Opening it raises DTR, which resets most Arduinos. */
export class SerialLink implements Link {
  readonly name: string;
  onData: Link['onData'] = () => {};
  onLost: Link['onLost'] = () => {};
  readonly #port: SerialPort;
  readonly #presence: NodeJS.Timeout;
  #isOver = false;

  private constructor(name: string, port: SerialPort) {
    this.name = name;
    this.#port = port;
    port.on('data', (bytes: Buffer) => this.#isOver || this.onData(bytes));
    port.on('error', (error) => this.#lose(messageOf(error)));
    port.on('close', () => this.#lose('it was unplugged'));
    this.#presence = setInterval(
      () => this.#isPresent() || this.#lose('it was unplugged'),
      PRESENCE_CHECK_MS,
    );
  }

  static async open(path: string, baudRate: number): Promise<SerialLink> {
    try {
      // A native module, which a program that only emulates need not be able to load.
      const { SerialPort } = await import('serialport');
      const port = new SerialPort({ path, baudRate, autoOpen: false });
      await promisify(port.open.bind(port))();
      return new SerialLink(path, port);
    } catch (error) {
      throw portError(path, error);
    }
  }

  write(bytes: Uint8Array): void {
    if (!this.#isOver) this.#port.write(Buffer.from(bytes));
  }

  setBaudRate(baudRate: number): Promise<void> {
    return new Promise((resolve, reject) =>
      this.#port.update({ baudRate }, (error) => (error ? reject(portError(this.name, error)) : resolve())),
    );
  }

  async close(): Promise<void> {
    const port = this.#port;
    const wasOver = this.#isOver;
    this.#isOver = true;
    clearInterval(this.#presence);
    if (!wasOver) {
      const drained = new Promise((resolve) => port.write('', () => port.drain(resolve)));
      await Promise.race([drained, setTimeout(DRAIN_MS, undefined, { ref: false })]);
    }
    if (port.isOpen) await new Promise((resolve) => port.close(resolve));
  }

  /** On Linux an unplugged port often gives no event, and only reads as empty for ever. Its device file goes, though. */
  #isPresent(): boolean {
    const descriptor = (this.#port.port as { fd?: number | null } | undefined)?.fd;
    if (process.platform === 'win32' || typeof descriptor !== 'number') return true;
    try {
      const open = fstatSync(descriptor);
      return open.nlink > 0 && statSync(this.name).rdev === open.rdev;
    } catch {
      return false;
    }
  }

  #lose(reason: string): void {
    if (this.#isOver) return;
    this.#isOver = true;
    void this.close();
    this.onLost(reason);
  }
}

/** serialport gives the system's words, and no code. */
function portError(path: string, error: unknown): BoardError {
  const said = messageOf(error).replace(/^Error:? /, '');
  if (/no such|not found|ENOENT/i.test(said))
    return new BoardError(
      'port_missing',
      `${path} does not exist. Plug the board in; "lanner hal list" shows the ports.`,
    );
  // Windows denies access to a port that is open elsewhere.
  if (/lock|busy|access denied/i.test(said))
    return new BoardError(
      'port_busy',
      `${path} is in use by another program. Close its serial monitor, or stop the other bridge.`,
    );
  if (/permission|not permitted|EACCES/i.test(said)) {
    return new BoardError(
      'port_forbidden',
      `This user may not open ${path}. Join the port's group, as with "sudo usermod -aG dialout $USER", and log in again.`,
    );
  }
  if (/ioctl|directory/i.test(said))
    return new BoardError('port_failed', `${path} is not a serial port. "lanner hal list" shows the ports.`);
  return new BoardError('port_failed', `${path} cannot be used: ${said.split('\n')[0]}.`);
}
