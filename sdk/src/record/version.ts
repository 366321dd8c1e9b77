declare const LANNER_SDK_VERSION: string;

/** Filled in from package.json by build.js. */
export const VERSION = LANNER_SDK_VERSION;
