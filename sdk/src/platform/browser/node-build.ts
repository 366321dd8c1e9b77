/** `module` in the CommonJS bundle, filled in by build.js. */
declare const LANNER_OWN_MODULE: { require(path: string): unknown } | undefined;

interface Modules {
  getBuiltinModule?(name: 'node:module'): typeof import('node:module');
}

/**
 * The Node build of the entry point that is loading, if a test runner has loaded this build on Node with an imitation
 * of a page. Such a page has no `fetch`, and ends with no event in which to send the last records.
 */
export function nodeBuild<Exports>(): Exports | undefined {
  const { document, process: node } = globalThis as { document?: unknown; process?: Modules };
  if (!document || !node?.getBuiltinModule) return undefined;
  const file = ownFile();
  // In an app's own bundle there is no Node build beside this file.
  if (!/index\.browser\.c?js$/.test(file)) return undefined;
  // Under Jest 29, only the module's own `require` loads into the test's sandbox. A bundler must not follow it.
  const loader = LANNER_OWN_MODULE ?? { require: node.getBuiltinModule('node:module').createRequire(file) };
  return loader.require('./index.cjs') as Exports;
}

/** Read from the stack, because bundlers rewrite or refuse `__filename` and `import.meta.url`. */
function ownFile(): string {
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = (_, [site]) => site?.getFileName();
  const { stack } = new Error();
  Error.prepareStackTrace = prepareStackTrace;
  return stack ?? '';
}
