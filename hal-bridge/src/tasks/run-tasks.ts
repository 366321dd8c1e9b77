import { Logger, type Provider, Runner } from '@lanner/sdk';
import { Board, type BoardOptions } from '../board/board.ts';
import { BoardError } from '../link/errors.ts';
import type { Trace } from '../link/link.ts';
import { checkPin, type Pin } from '../pins/pins.ts';
import { checkChoice, checkServo, type ServoRange } from '../pins/values.ts';
import { BOARD_TASKS } from './board-tasks.ts';
import { flashBoard, showPorts } from './port-tasks.ts';

export interface TaskOptions extends Omit<BoardOptions, 'trace' | 'signal'> {
  pin?: string | undefined;
  servo?: Partial<ServoRange> | undefined;
  /** False leaves the frames out. */
  trace?: boolean | undefined;
  /** A Lanner that gets what is printed too. */
  endpoint?: string | undefined;
  token?: string | undefined;
  stopping: AbortSignal;
}

const OTHER_TASKS = {
  all: 'run all of the above',
  list: 'show the serial ports',
  flash: "replace the board's sketch with Lanner's firmware, using avrdude",
};

/** What each task does, by its name. */
export const TASKS: Record<string, string> = {
  ...Object.fromEntries(Object.entries(BOARD_TASKS).map(([name, { description }]) => [name, description])),
  ...OTHER_TASKS,
};

/** Trying a board needs no Lanner, so there is no word about its absence. */
const NOWHERE: Provider = { getLogger: () => ({ enabled: () => false, emit() {} }) };

const ROW_BYTES = 16;

/** Runs the tasks in the order given, on one connection. Gives whether all went well. */
export async function runTasks(names: string[], options: TaskOptions): Promise<boolean> {
  const { endpoint, token, stopping } = options;
  for (const name of names) checkChoice('A task', name, Object.keys(TASKS));
  const chosen = names.flatMap((name) => (name === 'all' ? Object.keys(BOARD_TASKS) : name));
  const servo = checkServo(options.servo ?? {});
  let pin: Pin | undefined;
  for (const { use } of chosen.flatMap((name) => BOARD_TASKS[name] ?? []))
    if (use && options.pin !== undefined) pin = checkPin(options.pin, use);

  const log = new Logger('hal-bridge', {
    console: 'always',
    ...(endpoint ? { endpoint, token } : { provider: NOWHERE }),
  });
  const runner = new Runner('hal', { log, sortOrder: 'entered' });
  let opening: Promise<Board> | undefined;
  const close = async (): Promise<void> => {
    await (await opening?.catch(() => undefined))?.close();
    opening = undefined;
  };
  /** A fault of the board is one line. Without a board, or after Ctrl-C, the other tasks are left out. */
  const add = (name: string, work: () => Promise<unknown>): void => {
    const guarded = async (): Promise<unknown> => {
      try {
        return await work();
      } catch (error) {
        if (!(error instanceof BoardError) && !stopping.aborted) throw error;
        if (error instanceof BoardError) log.error(error.message);
        const isOwnFault =
          error instanceof BoardError && ['invalid', 'unsupported', 'timeout'].includes(error.code);
        if (!isOwnFault) for (const other of chosen) runner.deleteCmd(other);
        return false;
      } finally {
        if (stopping.aborted) for (const other of chosen) runner.deleteCmd(other);
      }
    };
    runner.addCmd(name, guarded, TASKS[name]);
  };

  for (const [name, { run }] of Object.entries(BOARD_TASKS)) {
    add(name, async () => {
      opening ??= connect(options, log);
      const board = await opening;
      if (name === 'adhoc' && board.info.protocol === 'firmata' && !names.includes(name))
        return log.info('adhoc: left out, as Firmata has none');
      return run({ board, log, pin, servo, stopping });
    });
  }
  add('list', () => showPorts(log));
  add('flash', () => close().then(() => flashBoard(options, log)));
  runner.getCliInfo(chosen);
  const failures = await runner.runAll().finally(close);
  await log.shutdown();
  return failures === 0;
}

async function connect(options: TaskOptions, log: Logger): Promise<Board> {
  log.info('checking communications...');
  const trace = options.trace === false ? undefined : traceTo(log);
  const board = await Board.open({ ...options, trace, signal: options.stopping });
  const { model, firmware, protocol, port } = board.info;
  log.ok(`connection: ${model} on ${port}, ${protocol}, firmware ${firmware}`);
  return board;
}

/** `tx:  0000:  03 00 00` */
function traceTo(log: Logger): Trace {
  return (direction, bytes) => {
    const hex = (number: number, digits: number): string =>
      number.toString(16).toUpperCase().padStart(digits, '0');
    for (let start = 0; start < bytes.length; start += ROW_BYTES) {
      const row = Array.from(bytes.subarray(start, start + ROW_BYTES), (byte) => hex(byte, 2));
      log.debug(`${hex(start, 4)}:  ${row.join(' ')}`, { 'lanner.kind': direction });
    }
  };
}
