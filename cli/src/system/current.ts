import type { System } from './system.ts';
import { linux, macos } from './unix.ts';
import { windows } from './windows.ts';

const SYSTEMS: Partial<Record<NodeJS.Platform, System>> = { linux, win32: windows };

/** Other kinds of Unix are like macOS. */
export const system = SYSTEMS[process.platform] ?? macos;
