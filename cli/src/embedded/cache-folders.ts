import { join } from 'node:path';
import { USER_FOLDERS } from '../settings/definitions.ts';

/** Where programs that can be had again are kept, best first. The second is for users without a writable home. */
export function cacheFolders(dataFolder: string): string[] {
  return [USER_FOLDERS.cache, join(dataFolder, 'cache')];
}
