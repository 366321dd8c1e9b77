import { extname, resolve } from 'node:path';
import type { Output } from '../../console/output.ts';
import { isWritten } from '../../console/page.ts';
import { clock, day } from '../../console/time.ts';
import type { Settings } from '../../settings/settings.ts';
import { atExit } from './at-exit.ts';
import { LogFile } from './log-file.ts';
import { ownConsole } from './own-console.ts';
import { say } from './platform.ts';

/** The files that this thread writes. Loggers with one path share its order of lines and its DTS lines. */
const files = new Map<string, LogFile>();

/** The absolute path of a logger's file, because the program may change its folder later. */
export function logFilePath({ path, dated, mode }: Settings): string | undefined {
  if (path === undefined || mode !== 'normal') return undefined;
  const absolute = resolve(path);
  if (!dated) return absolute;
  const now = new Date();
  const stem = absolute.slice(0, absolute.length - extname(absolute).length);
  return `${stem}_${day(now, '-')}_${clock(now, '.')}${extname(absolute)}`;
}

/** Empties a file that no worker writes. */
export function clearFileOutput(path: string, settings: Settings): void {
  fileAt(path, settings).clear();
}

function fileAt(path: string, { append, flushEvery, flushDelayMs }: Settings): LogFile {
  const file = files.get(path) ?? new LogFile({ path, append, flushEvery, flushDelayMs }, say);
  files.set(path, file);
  return file;
}

/** Writes a logger's file on the calling thread, for when there is no worker to do it. */
export function openFileOutput(path: string, settings: Settings, isPrinted: boolean): Output {
  const file = fileAt(path, settings);
  const finish = () => file.finish();
  return {
    write(record, look, service) {
      if (!isWritten(record, look)) return;
      file.add(record, look, service, () => {
        if (!isPrinted) ownConsole().add(record, look, service, settings.console === 'never' ? 2 : undefined);
        ownConsole().send();
      });
      file.writeIfDue();
      atExit(finish);
    },
    flush: () => file.flush(),
    close: finish,
  };
}
