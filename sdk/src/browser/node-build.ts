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
  return node.getBuiltinModule('node:module').createRequire(file)('./index.cjs');
}

/** Read from the stack, because bundlers rewrite or refuse `__filename` and `import.meta.url`. */
function ownFile(): string {
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = (_, [site]) => site?.getFileName();
  const { stack } = new Error();
  Error.prepareStackTrace = prepareStackTrace;
  return stack ?? '';
}
