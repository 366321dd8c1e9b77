// A folder as one small file. Postgres's three databases are nearly the same, which only a large window sees.
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';

export function packFolder(folder, isWanted) {
  const paths = readdirSync(folder, { recursive: true }).filter(isWanted).sort();
  const contents = paths.map((path) =>
    statSync(join(folder, path)).isFile() ? readFileSync(join(folder, path)) : undefined,
  );
  const index = JSON.stringify(paths.map((path, at) => [path, contents[at]?.length]));
  return brotliCompressSync(Buffer.concat([Buffer.from(`${index}\n`), ...contents.filter(Boolean)]), {
    params: {
      [constants.BROTLI_PARAM_QUALITY]: 9,
      [constants.BROTLI_PARAM_LARGE_WINDOW]: 1,
      [constants.BROTLI_PARAM_LGWIN]: 27,
    },
  });
}

export function unpackFolder(packed, folder) {
  const bytes = brotliDecompressSync(packed, {
    params: { [constants.BROTLI_DECODER_PARAM_LARGE_WINDOW]: 1 },
  });
  let at = bytes.indexOf('\n') + 1;
  for (const [path, size] of JSON.parse(bytes.subarray(0, at))) {
    const target = join(folder, path);
    mkdirSync(size === null ? target : dirname(target), { recursive: true, mode: 0o700 });
    if (size !== null) writeFileSync(target, bytes.subarray(at, at + size), { mode: 0o600 });
    at += size;
  }
}
