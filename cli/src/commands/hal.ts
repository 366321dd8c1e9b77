import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename } from 'node:path';
import { BoardError, type DeviceSettings, runTasks, TASKS, watch } from '@lanner/hal-bridge';
import { type Connection, resolveConnection } from '../client/connection.ts';
import { readDevicesFile } from '../hal/devices-file.ts';
import type { HalFlags } from '../hal/flags.ts';
import { BAUD, DURATION, PROTOCOL, PULSE, RATE, SUPPLY, TRAVEL } from '../hal/values.ts';
import { read } from '../settings/kinds.ts';
import { likelyMeant } from '../settings/names.ts';
import { UsageError } from '../settings/usage-error.ts';
import { stopSignal } from '../system/stop-signal.ts';
import { printError, terminalLog } from '../system/terminal.ts';

const DEVICES_FILES = ['devices.toml', 'devices.cfg'];

const WATCH_FLAGS = ['devices', 'for', 'rate'] as const;
const TASK_FLAGS = ['pin', 'pulse', 'travel'] as const;

export async function runHal(given: string[], flags: HalFlags): Promise<void> {
  const tasks = given.length > 0 ? given : ['ping'];
  const isWatch = tasks.includes('watch');
  const known = ['watch', ...Object.keys(TASKS)];
  const unknown = tasks.find((task) => !known.includes(task));
  if (unknown !== undefined) {
    const meant = likelyMeant(unknown, known);
    throw new UsageError(
      `There is no task "${unknown}". ${meant ? `Did you mean ${meant}?` : `The tasks are ${known.join(', ')}.`}`,
    );
  }
  if (isWatch && tasks.length > 1) throw new UsageError('watch runs by itself. Leave out the other tasks.');
  const misplaced = (isWatch ? TASK_FLAGS : WATCH_FLAGS).find((name) => flags[name] !== undefined);
  if (misplaced)
    throw new UsageError(
      `--${misplaced} is ${isWatch ? 'not for watch, whose pins are set in devices.cfg' : 'for watch alone'}.`,
    );

  const connection = await resolveConnection(flags, terminalLog);
  // The SDK looks for the local instance by this.
  process.env.LANNER_DATA = connection.data;
  const isDone = await (isWatch ? watchBoards(flags, connection) : tryBoard(tasks, flags, connection));
  if (!isDone) process.exitCode = 1;
}

/** Only those that are given. */
function boardFlags({ protocol, baud, supply, rate }: HalFlags): Partial<DeviceSettings> {
  const all = {
    protocol: read(PROTOCOL, protocol, '--protocol'),
    baudRate: read(BAUD, baud, '--baud'),
    supplyVolts: read(SUPPLY, supply, '--supply'),
    rate: read(RATE, rate, '--rate'),
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}

async function tryBoard(
  tasks: string[],
  flags: HalFlags,
  { url, token, findLocal }: Connection,
): Promise<boolean> {
  const { device = [], emulate, pin, trace } = flags;
  if (device.length + Number(emulate ?? false) > 1)
    throw new UsageError('A task takes one board. Give --device once, or --emulate.');
  const servo = {
    ...read(PULSE, flags.pulse, '--pulse'),
    travelDegrees: read(TRAVEL, flags.travel, '--travel'),
  };
  const options = {
    ...boardFlags(flags),
    path: device[0],
    emulate,
    pin,
    servo,
    trace,
    endpoint: url ?? findLocal(),
    token,
  };
  return runTasks(tasks, { ...options, stopping: stopSignal() }).catch((error) => {
    throw error instanceof BoardError && error.code === 'invalid' ? new UsageError(error.message) : error;
  });
}

async function watchBoards(flags: HalFlags, { url, token, findLocal }: Connection): Promise<boolean> {
  const durationMs = read(DURATION, flags.for, '--for');
  const devices = (await devicesFrom(flags)).map((device) => ({ ...device, ...boardFlags(flags) }));
  const ending = new AbortController();
  stopSignal().addEventListener('abort', () => ending.abort());
  if (durationMs) setTimeout(() => ending.abort(), durationMs).unref();
  const page = url ?? findLocal();
  if (page) terminalLog.info(`The boards are at ${page}/devices.${durationMs ? '' : ' Stop with Ctrl-C.'}`);
  const absent = await watch(devices, {
    signal: ending.signal,
    url,
    token,
    findUrl: findLocal,
    warn: terminalLog.warn,
  });
  if (absent.length > 0) printError(`Never connected: ${absent.join(', ')}.`);
  return absent.length === 0;
}

/** `--emulate` stands in for the file's boards. `--device` picks among them, or says where the only one is. */
async function devicesFrom({
  devices: chosen,
  device: paths = [],
  emulate,
}: HalFlags): Promise<DeviceSettings[]> {
  const machine = hostname().split('.')[0];
  const named: DeviceSettings[] = [
    ...[...new Set(paths)].map((path) => ({ id: `${machine}-${basename(path)}`, path })),
    ...(emulate ? [{ id: 'emulated', emulate }] : []),
  ];
  const [file, ignored] = chosen ? [chosen] : DEVICES_FILES.filter((name) => existsSync(name));
  if (!file) return named.length > 0 ? named : [{ id: `${machine}-board` }];
  if (ignored) terminalLog.warn(`Reading ${file} and ignoring ${ignored}. Keep one of them.`);
  const devices = await readDevicesFile(file);
  if (paths.length === 0)
    return emulate ? devices.map((device) => ({ ...device, emulate, protocol: undefined })) : devices;
  if (devices.length === 1 && named.length === 1) return [{ ...devices[0], path: paths[0], emulate: false }];
  const picked = paths.map((path) => devices.find((device) => device.path === path));
  return named.map((device, number) => picked[number] ?? device);
}
