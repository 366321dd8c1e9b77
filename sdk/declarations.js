import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, dirname, join, posix } from 'node:path';
import { promisify } from 'node:util';

/**
 * The type declarations that the `entries` of a workspace reach, as pairs of a file name and its text. Each comes
 * twice, because TypeScript takes the types of a CommonJS module only from `.d.cts` files.
 */
export async function declarations(workspace, entries, flags) {
  const manifest = createRequire(import.meta.url).resolve('typescript/package.json');
  const tsc = join(dirname(manifest), JSON.parse(await readFile(manifest, 'utf8')).bin.tsc);
  const outDir = await mkdtemp(join(tmpdir(), 'lanner-types-'));
  try {
    const emit = ['--noEmit', 'false', '--declaration', '--emitDeclarationOnly'];
    const paths = ['-p', workspace, '--rootDir', dirname(workspace), '--outDir', outDir];
    await promisify(execFile)(process.execPath, [tsc, ...paths, ...emit, ...flags]).catch((error) => {
      throw new Error(`${workspace} does not compile:\n${error.stdout}${error.stderr}`);
    });
    const files = [];
    // A Set's iterator sees later additions, so this visits exactly what the entry points reach.
    const modules = new Set(entries);
    for (const name of modules) {
      const text = await readFile(join(outDir, basename(workspace), 'src', `${name}.d.ts`), 'utf8');
      const imports = /(['"])(\.\.?\/[^'"]+)\.ts\1/g;
      for (const [, , path] of text.matchAll(imports)) modules.add(posix.join(posix.dirname(name), path));
      files.push([`${name}.d.ts`, text.replace(imports, "'$2.js'")]);
      files.push([`${name}.d.cts`, text.replace(imports, "'$2.cjs'")]);
    }
    return files;
  } finally {
    await rm(outDir, { recursive: true });
  }
}
