// Writes the package to dist/. Each entry point gets its types, an ESM and a CommonJS bundle with the worker
// inlined, and a bundle for browsers and edge runtimes.
import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { declarations } from './declarations.js';

const root = dirname(fileURLToPath(import.meta.url));

const ENTRIES = ['index', 'otel/index'];

/** In the browser build, each module of src/platform/node gives way to the one of the same name in ../browser. */
const twins = {
  name: 'twins',
  setup(builder) {
    builder.onResolve({ filter: /^\.\.?\// }, ({ path, resolveDir, importer }) => {
      const [folder, ...rest] = relative(join(root, 'src', 'platform'), join(resolveDir, path)).split(sep);
      if (folder !== 'node') return undefined;
      const twin = join(root, 'src', 'platform', 'browser', ...rest);
      if (existsSync(twin)) return { path: twin };
      const name = rest.join('/');
      const text = `${relative(root, importer)} imports src/platform/node/${name}, so the browser build needs src/platform/browser/${name} with the same exports`;
      return { errors: [{ text }] };
    });
  },
};

async function bundle(entry, options) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    platform: 'node',
    target: 'node20.19',
    write: false,
    // The app must have one copy of these. smol-toml is inlined, with its licence, so that it can load lazily.
    external: ['@opentelemetry/*'],
    legalComments: 'eof',
    ...options,
  });
  return outputFiles[0].text;
}

async function buildCode() {
  const { version } = JSON.parse(await readFile(join(root, 'package.json'), 'utf8'));
  const constants = { LANNER_SDK_VERSION: JSON.stringify(version) };
  const worker = await bundle('src/platform/worker/main.ts', {
    format: 'cjs',
    define: constants,
    minifyWhitespace: true,
    // Evaluated source has no module loader behind it, so import() has to become require().
    supported: { 'dynamic-import': false },
  });
  const define = { ...constants, LANNER_WORKER_SOURCE: JSON.stringify(worker) };
  const browser = {
    format: 'esm',
    platform: 'browser',
    target: 'es2022',
    plugins: [twins],
  };
  const node = { define, inject: ['src/platform/node/missing-globals.ts'] };
  const variants = {
    js: { ...node, format: 'esm' },
    cjs: { ...node, format: 'cjs' },
    'browser.js': { ...browser, define: { ...constants, LANNER_OWN_MODULE: 'undefined' } },
    // For test runners that imitate a browser but load with require().
    'browser.cjs': { ...browser, format: 'cjs', define: { ...constants, LANNER_OWN_MODULE: 'module' } },
  };
  for (const [ending, options] of Object.entries(variants)) {
    const suffix = options.platform === 'browser' ? '.browser' : '';
    for (const entry of ENTRIES)
      await publish(`${entry}.${ending}`, await bundle(`src/${entry}${suffix}.ts`, options));
  }
}

async function buildTypes() {
  for (const [name, text] of await declarations(root, ENTRIES, ['--stripInternal']))
    await publish(name, text);
}

/** Replaces a file in one step, so a program that starts during a build never reads half of it. */
async function publish(name, text) {
  const path = join(root, 'dist', name);
  await mkdir(dirname(path), { recursive: true });
  await writeFile(`${path}.${process.pid}`, text);
  await rename(`${path}.${process.pid}`, path);
}

await Promise.all([buildCode(), buildTypes()]);
