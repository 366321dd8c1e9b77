import { fileURLToPath } from 'node:url';

/** Lanner's own firmware. The build keeps it at the same place beside the bundle as it is beside this file. */
export const FIRMWARE_FILE: string = fileURLToPath(new URL('../firmware/pycro.hex', import.meta.url));
