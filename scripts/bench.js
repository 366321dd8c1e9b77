// `npm run bench -- [logs | spans] [FLAGS]`. docs/internals/benchmarks.md has the method.
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { runVitest } from './steps/vitest.js';

function readFlags() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      corpus: { type: 'string' },
      records: { type: 'string', default: '2000000' },
      recording: { type: 'string' },
      spans: { type: 'string', default: '10000000' },
      'victoria-traces': { type: 'string' },
      cliffs: { type: 'boolean' },
      'no-write': { type: 'boolean' },
    },
  });
  const [records, spans] = ['records', 'spans'].map((name) => {
    const count = Number(values[name]);
    if (!Number.isInteger(count) || count < 20_000) throw new Error(`--${name} must be 20000 or more.`);
    return count;
  });
  const [corpus, recording, victoriaTraces] = ['corpus', 'recording', 'victoria-traces'].map(
    (name) => values[name] && resolve(process.env.INIT_CWD ?? '', values[name]),
  );
  // A table with rows missing must not replace a whole one.
  const write = !values['no-write'] && !(values.cliffs && positionals.length > 0);
  const filter = positionals.length > 0 ? ['-t', positionals.join('|')] : [];
  return {
    args: ['--mode', values.cliffs ? 'cliffs' : 'bench', ...filter],
    corpus,
    records,
    recording,
    spans,
    victoriaTraces,
    write,
  };
}

try {
  const { args, ...options } = readFlags();
  process.env.BENCH_OPTIONS = JSON.stringify(options);
  await runVitest(args);
} catch (error) {
  console.error(error.message);
  process.exit(2);
}
