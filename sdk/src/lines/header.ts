import { stamp } from '../console/time.ts';
import { visible } from '../console/visible.ts';
import { describe } from '../core/arguments.ts';
import { type LoggerCore, snapshotFields } from '../core/logger-core.ts';
import { describeProcess, describeSystem } from '../platform/node/platform.ts';
import { DISPLAY_KEY } from '../record/keys.ts';
import { INFO } from '../record/severity.ts';
import { VERSION } from '../record/version.ts';
import type { HeaderOptions, HeaderPart } from './types.ts';

export function header(core: LoggerCore, options: HeaderOptions | undefined): void {
  const { description, date, system, process = true, display = true } = snapshotFields(options ?? {});
  const { path } = core.shared.settings;
  const file = path === undefined ? [] : [`Log file initialised (${path})`];
  const parts: [HeaderPart, string[]][] = [
    ['description', description ? [describe(description, core.redact)] : []],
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
      core.say(INFO, [lines.join('\n')], 'header', displayed ? {} : { [DISPLAY_KEY]: false });
  }
}
