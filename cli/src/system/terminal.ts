import { styleText } from 'node:util';
import type { Log } from '@lanner/collector';

/** Messages can hold text from users and servers. Control characters in it are shown, not obeyed. */
export function printable(text: string): string {
  return text.replace(
    /(?!\n)\p{Cc}/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

export function styled(
  style: 'bold' | 'cyan' | 'dim' | 'red' | 'yellow',
  text: string,
  stream: NodeJS.WriteStream,
): string {
  return stream.isTTY && stream.hasColors() ? styleText(style, text, { validateStream: false }) : text;
}

export const terminalLog: Log = {
  info: (message) => void process.stdout.write(`${printable(message)}\n`),
  warn: (message) =>
    void process.stderr.write(`${styled('yellow', 'warning:', process.stderr)} ${printable(message)}\n`),
};

/** For a person, and never part of a command's output. */
export function printNote(message: string): void {
  process.stderr.write(`${styled('dim', printable(message), process.stderr)}\n`);
}

export function printError(message: string): void {
  process.stderr.write(`${styled('red', 'error:', process.stderr)} ${printable(message)}\n`);
}

/** A closed pipe or terminal must not end the program before it has cleaned up. */
export function ignoreLostOutput(): void {
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
}
