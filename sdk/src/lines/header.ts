import { describe } from '../arguments.ts';
import { stamp } from '../console/time.ts';
import { visible } from '../console/visible.ts';
import { DISPLAY_KEY } from '../keys.ts';
import { describeProcess, describeSystem } from '../node/platform.ts';
import { INFO } from '../severity.ts';
import { VERSION } from '../version.ts';
import { snapshotFields, type Voice } from '../voice.ts';
import type { HeaderOptions, HeaderPart } from './types.ts';

export function header(voice: Voice, options: HeaderOptions | undefined): void {
  const { description, date, system, process = true, display = true } = snapshotFields(options ?? {});
  const { path } = voice.family.settings;
  const file = path === undefined ? [] : [`Log file initialised (${path})`];
  const parts: [HeaderPart, string[]][] = [
    ['description', description ? [describe(description, voice.redact)] : []],
    ['date', date ? [`Date: ${stamp(new Date())}`] : []],
    ['process', process ? [...file, ...describeProcess(), `Lanner SDK version: ${VERSION}`] : []],
    ['system', system ? describeSystem() : []],
  ];
  const isDisplayed = (part: HeaderPart) =>
    Array.isArray(display) ? display.includes(part) : Boolean(display);
  for (const displayed of [true, false]) {
    const lines = parts.flatMap(([part, texts]) =>
      isDisplayed(part) === displayed ? texts.map(visible) : [],
    );
    if (lines.length > 0)
      voice.say(INFO, [lines.join('\n')], 'header', displayed ? {} : { [DISPLAY_KEY]: false });
  }
}
