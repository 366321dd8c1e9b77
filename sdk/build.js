// Writes the package to dist/. Each entry point gets its types, an ESM and a CommonJS bundle with the worker
// inlined, and a bundle for browsers and edge runtimes.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, posix, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';

const root = dirname(fileURLToPath(import.meta.url));

const ENTRIES = ['index', 'otel/index'];

/** In the browser build, each module of src/node gives way to the one of the same name in src/browser. */
const twins = {
  name: 'twins',
  setup(builder) {
    builder.onResolve({ filter: /^\.\.?\// }, ({ path, resolveDir, importer }) => {
      const [folder, ...rest] = relative(join(root, 'src'), join(resolveDir, path)).split(sep);
      if (folder !== 'node') return undefined;
      const twin = join(root, 'src', 'browser', ...rest);
      if (existsSync(twin)) return { path: twin };
      const name = rest.join('/');
      const text = `${relative(root, importer)} imports src/node/${name}, so the browser build needs src/browser/${name} with the same exports`;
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
  const worker = await bundle('src/worker/main.ts', {
    format: 'cjs',
    define: constants,
    minifyWhitespace: true,
    // Evaluated source has no module loader behind it, so import() has to become require().
    supported: { 'dynamic-import': false },
  });
  const define = { ...constants, LANNER_WORKER_SOURCE: JSON.stringify(worker) };
  const browser = {
    format: 'esm',
    define: constants,
    platform: 'browser',
    target: 'es2022',
    plugins: [twins],
  };
  const variants = {
    js: { format: 'esm', define },
    cjs: { format: 'cjs', define },
    'browser.js': browser,
    // For test runners that imitate a browser but load with require().
    'browser.cjs': { ...browser, format: 'cjs' },
  };
  for (const [ending, options] of Object.entries(variants)) {
    for (const entry of ENTRIES)
      await publish(`${entry}.${ending}`, await bundle(`src/${entry}.ts`, options));
  }
}

async function buildTypes() {
  const manifest = createRequire(import.meta.url).resolve('typescript/package.json');
  const tsc = join(dirname(manifest), JSON.parse(await readFile(manifest, 'utf8')).bin.tsc);
  const outDir = await mkdtemp(join(tmpdir(), 'lanner-sdk-types-'));
  try {
    const flags = ['--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--stripInternal'];
    const paths = ['-p', root, '--rootDir', join(root, 'src'), '--outDir', outDir];
    await promisify(execFile)(process.execPath, [tsc, ...paths, ...flags]).catch((error) => {
      throw new Error(`The SDK does not compile:\n${error.stdout}${error.stderr}`);
    });
    // A Set's iterator sees later additions, so this visits exactly what the entry points reach.
    const modules = new Set(ENTRIES);
    for (const name of modules) {
      const text = await readFile(join(outDir, `${name}.d.ts`), 'utf8');
      const imports = /(['"])(\.\.?\/[^'"]+)\.ts\1/g;
      for (const [, , path] of text.matchAll(imports)) modules.add(posix.join(posix.dirname(name), path));
      await publish(`${name}.d.ts`, text.replace(imports, "'$2.js'"));
      await publish(`${name}.d.cts`, text.replace(imports, "'$2.cjs'"));
    }
  } finally {
    await rm(outDir, { recursive: true });
  }
}

/** Replaces a file in one step, so a program that starts during a build never reads half of it. */
async function publish(name, text) {
  const path = join(root, 'dist', name);
  await mkdir(dirname(path), { recursive: true });
  await writeFile(`${path}.${process.pid}`, text);
  await rename(`${path}.${process.pid}`, path);
}

await Promise.all([buildCode(), buildTypes()]);
