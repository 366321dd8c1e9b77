import type { Output } from '../../console/output.ts';
import { failure } from '../../settings/setting-checks.ts';
import type { Settings } from '../../settings/settings.ts';

export function logFilePath({ path, mode }: Settings): string | undefined {
  return mode === 'normal' ? path : undefined;
}

export function openFileOutput(_path: string, _settings: Settings, _isPrinted: boolean): Output {
  throw failure('option "path" needs a file system, and there is none here; use "writers" instead');
}

/** Never reached, because a logger with a path cannot be created here. */
export function clearFileOutput(_path: string, _settings: Settings): void {}
