/** Reads `devices.toml` or `devices.cfg`: a section for each board, and one under it for each pin. */

import { messageOf } from '@lanner/collector';
import {
  checkPins,
  type DeviceSettings,
  INPUT_MODES,
  OUTPUT_MODES,
  type PinSettings,
  pinNamed,
} from '@lanner/hal-bridge';
import { isTable, keyOf, type Table } from '@lanner/protocol/settings';
import { readTables, textOf } from '../settings/file.ts';
import { type Kind, numberFrom, oneOf, read, SWITCH } from '../settings/kinds.ts';
import { likelyMeant } from '../settings/names.ts';
import { UsageError } from '../settings/usage-error.ts';
import { parseSwitch, wordsIn } from '../settings/values.ts';
import * as kinds from './values.ts';

const parseNumberOrSwitch = (text: string) => numberFrom(0).parse(text) ?? parseSwitch(text);

const PACE = { rate: kinds.RATE, every: kinds.DURATION };

const DEVICE_KEYS = {
  port: kinds.TEXT,
  serial_number: kinds.TEXT,
  emulate: SWITCH,
  protocol: kinds.PROTOCOL,
  baud: kinds.BAUD,
  supply: kinds.SUPPLY,
  silence: kinds.DURATION,
  pins: { expected: 'a list of pins', parse: wordsIn },
  ...PACE,
};

const INPUT_KEYS = {
  scale: numberFrom(),
  offset: numberFrom(),
  unit: kinds.TEXT,
  above: numberFrom(),
  below: numberFrom(),
  on_change: { expected: 'true, false, or the smallest change to report', parse: parseNumberOrSwitch },
  ...PACE,
};

const OUTPUT_KEYS = { initial: { expected: 'a number, on or off', parse: parseNumberOrSwitch } };
const SERVO_KEYS = { pulse: kinds.PULSE, travel: kinds.TRAVEL };
const ANY_PIN_KEYS = { name: kinds.TEXT, mode: oneOf([...INPUT_MODES, ...OUTPUT_MODES]) };
const PIN_KEYS = { ...ANY_PIN_KEYS, ...INPUT_KEYS, ...OUTPUT_KEYS, ...SERVO_KEYS };

type Values<Keys> = { [Key in keyof Keys]?: Keys[Key] extends Kind<infer T> ? T : never };

interface Sections {
  own: Table;
  pins: Map<string, Table>;
}

export async function readDevicesFile(path: string): Promise<DeviceSettings[]> {
  const devices = [...sectionsIn(await readTables(path), path)].map(([id, sections]) =>
    readDevice(id, sections, path),
  );
  if (devices.length === 0)
    throw new UsageError(`${path} names no board. Give each a section, such as [greenhouse].`);
  const placeOf = ({ emulate, path: port, serialNumber }: DeviceSettings) =>
    emulate ? undefined : (port ?? serialNumber ?? '');
  for (const [number, device] of devices.entries()) {
    const place = placeOf(device);
    const rival = devices.find(
      (other, at) =>
        at !== number && placeOf(other) !== undefined && (place === '' || placeOf(other) === place),
    );
    if (place !== undefined && rival)
      throw new UsageError(
        `[${device.id}] and [${rival.id}] in ${path} may be one board. Give each its own port or serial_number.`,
      );
  }
  return devices;
}

/** TOML nests a pin's section in its board's. A `.cfg` file has them side by side, as `[board]` and `[board.A0]`. */
function sectionsIn(top: Table, path: string): Map<string, Sections> {
  const devices = new Map<string, Sections>();
  const isFlat = /\.cfg$/i.test(path);
  for (const [name, table] of Object.entries(top)) {
    const stray = isTable(table) ? name === '' && Object.keys(table)[0] : name;
    if (stray)
      throw new UsageError(
        `${stray} in ${path} is outside any board's section. Put it under one, such as [greenhouse].`,
      );
    if (!isTable(table) || name === '') continue;
    const [, id = name, pin] = (isFlat && /^([^.]+)\.(.+)$/.exec(name)) || [];
    const sections = devices.get(id.trim()) ?? { own: {}, pins: new Map() };
    devices.set(id.trim(), sections);
    if (pin) sections.pins.set(pin.trim(), table);
    else {
      const entries = Object.entries(table);
      sections.own = Object.fromEntries(entries.filter(([, value]) => !isTable(value)));
      for (const [key, value] of entries) if (isTable(value)) sections.pins.set(key, value);
    }
  }
  return devices;
}

function readDevice(id: string, sections: Sections, path: string): DeviceSettings {
  const where = `[${id}] in ${path}`;
  if (!/^[^\p{Cc}\uFFFD]{1,100}$/u.test(id))
    throw new UsageError(`The name of ${where} must be 1 to 100 characters of UTF-8.`);
  const own = readKeys(sections.own, DEVICE_KEYS, where);
  const isPrinting = own.protocol === 'lines';
  const nameOf = (pin: string): string => (isPrinting ? pin : (pinNamed(pin) ?? pin));
  const pins = new Map<string, PinSettings>(
    (own.pins ?? []).map((pin) => [nameOf(pin), { pin: nameOf(pin) }]),
  );
  const described = new Set<string>();
  for (const [written, table] of sections.pins) {
    const pin = nameOf(written);
    const place = `[${id}.${written}] in ${path}`;
    if (described.size === described.add(pin).size)
      throw new UsageError(`${place} describes ${pin} a second time. Keep one.`);
    pins.set(pin, readPin(pin, table, place));
  }
  try {
    // What a Firmata board has is known only once it answers.
    const all = [...pins.values()];
    if (!isPrinting) checkPins(own.protocol === 'firmata' ? all.filter(({ mode }) => mode === 'servo') : all);
  } catch (error) {
    const advice =
      own.protocol || [...pins.keys()].every(pinNamed)
        ? ''
        : ' For the values that a sketch prints, set protocol = "lines".';
    throw new UsageError(`${where}: ${messageOf(error)}${advice}`);
  }
  return {
    id,
    path: own.port,
    serialNumber: own.serial_number,
    emulate: own.emulate,
    protocol: own.protocol,
    baudRate: own.baud,
    supplyVolts: own.supply,
    silenceMs: own.silence,
    rate: rateIn(own, where),
    pins: [...pins.values()],
  };
}

function readPin(pin: string, table: Table, where: string): PinSettings {
  const values = readKeys(table, PIN_KEYS, where);
  const { mode, name, scale, offset, unit, above, below, on_change, initial, pulse, travel } = values;
  const isOutput = OUTPUT_MODES.some((output) => output === mode);
  const fitting = {
    ...ANY_PIN_KEYS,
    ...(isOutput ? OUTPUT_KEYS : INPUT_KEYS),
    ...(mode === 'servo' && SERVO_KEYS),
  };
  const misfit = Object.keys(values).find((key) => !(key in fitting));
  if (misfit)
    throw new UsageError(
      `${misfit} of ${where} does not go with ${mode ? `mode ${mode}` : 'an input. Set its mode'}.`,
    );
  if ((below ?? -Infinity) >= (above ?? Infinity))
    throw new UsageError(`below of ${where} must be less than above, or every value is out of bounds.`);
  return {
    pin,
    mode,
    name,
    rate: rateIn(values, where),
    scale,
    offset,
    unit,
    above,
    below,
    onChange: typeof on_change === 'number' ? on_change : (on_change || undefined) && 0,
    initial: initial === undefined ? undefined : Number(initial),
    servo: { ...pulse, travelDegrees: travel },
  };
}

function rateIn({ rate, every }: Values<typeof PACE>, where: string): number | undefined {
  if (rate && every) throw new UsageError(`${where} has both rate and every. Keep one.`);
  return every ? 1000 / every : rate;
}

function readKeys<Keys extends Record<string, Kind<unknown>>>(
  table: Table,
  keys: Keys,
  where: string,
): Values<Keys> {
  const values: Record<string, unknown> = {};
  for (const [written, value] of Object.entries(table)) {
    const key = keyOf(written);
    const origin = `${written} of ${where}`;
    if (!Object.hasOwn(keys, key)) {
      const meant = likelyMeant(key, Object.keys(keys));
      throw new UsageError(
        `${origin} is not a setting. ${meant ? `Did you mean ${meant}?` : `These are: ${Object.keys(keys).join(', ')}.`}`,
      );
    }
    if (key in values) throw new UsageError(`${origin} is set twice. Keep one.`);
    const text = textOf(value, origin).trim();
    if (text) values[key] = read(keys[key], text, origin);
  }
  return values as Values<Keys>;
}
