import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { promisify } from 'node:util';
import { FIRMWARE_FILE } from '../firmware.ts';
import { BoardError } from './errors.ts';
import { SerialLink } from './serial.ts';

/** Optiboot's, and that of the old Nano bootloader, which many clones still have. */
const BOOTLOADER_BAUD_RATES = [115_200, 57_600];

/** avrdude tries ten times at a wrong speed, for five seconds each. Writing and checking takes two. */
const ATTEMPT_MS = 15_000;

/** Replaces the board's sketch with Lanner's firmware, and gives the speed at which its bootloader answered. */
export async function flash(
  path: string,
  { baudRate, onAttempt }: { baudRate?: number | undefined; onAttempt?(baudRate: number): void } = {},
): Promise<number> {
  const speeds = baudRate ? [baudRate] : BOOTLOADER_BAUD_RATES;
  // avrdude does not see that another program has the port, and explains the other faults less well.
  await (await SerialLink.open(path, speeds[0])).close();
  const port = existsSync(path) ? resolve(path) : path;
  let complaint = '';
  for (const speed of speeds) {
    onAttempt?.(speed);
    // From the firmware's folder, because avrdude takes a colon in a path for the end of it.
    const args = ['-p', 'atmega328p', '-c', 'arduino', '-P', port, '-b', String(speed), '-D'];
    try {
      await promisify(execFile)('avrdude', [...args, '-U', `flash:w:${basename(FIRMWARE_FILE)}:i`], {
        cwd: dirname(FIRMWARE_FILE),
        timeout: ATTEMPT_MS,
      });
      return speed;
    } catch (error) {
      const { code, stderr = '' } = error as { code?: unknown; stderr?: string };
      if (code === 'ENOENT')
        throw new BoardError(
          'flash_failed',
          'avrdude is not on PATH. Install it, as with "apt install avrdude" or "brew install avrdude".',
        );
      complaint =
        stderr
          .match(/^(?!.*ioctl).*(?:error|not in sync|not responding|expected signature).*$/gim)
          ?.at(-1)
          ?.trim() ?? 'no answer';
    }
  }
  throw new BoardError(
    'flash_failed',
    `avrdude could not write to ${path} at ${speeds.join(' or ')} baud (${complaint}). The board must be an ATmega328P with a bootloader.`,
  );
}
